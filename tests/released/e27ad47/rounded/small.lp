Maximize
 a
Subject To
 0.6394267984578837 a <= 1
Binary
 a
End
