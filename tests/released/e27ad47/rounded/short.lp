Maximize
 200000 x
Subject To
 100000 x <= 100000
 100000 x >= 100000
Binary
 x
End
