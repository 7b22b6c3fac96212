Maximize
 a + 2 b + 3 c + 4 d
Subject To
 r: 5.01504513541 a + 0.706357214934 b + 0.508646998983 c + 0.52380952381 d <= 2.01694915254
Binary
 a b c d
End
