Maximize
 a + b
Subject To
 r: 3.14159265359 a + 2.71828182846 b <= 5.85987448205
Binary
 a b
End
