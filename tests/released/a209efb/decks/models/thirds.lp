Maximize
 gain: 3 a + 2 b + 2 c + d
Subject To
 share: 0.666666666667 a + 0.333333333333 b + 0.333333333333 c + 0.666666666667 d <= 1
Binary
 a b c d
End
