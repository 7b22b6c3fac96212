Maximize
 a + 0.333333333333 y
Subject To
 r: 3 y + a <= 2
Bounds
 y = 0.3333333333333333
Binary
 a
End
