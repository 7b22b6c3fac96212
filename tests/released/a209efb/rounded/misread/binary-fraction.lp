Maximize
 a + b
Subject To
 disk: 539.876953125 a + 460.123046875 b <= 1000
Binary
 a b
End
