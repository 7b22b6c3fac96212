\ Which machines should the workshop buy?
Maximize
 yield: 12 lathe + 9 mill + 7.5 press + 4 drill + 3 saw
Subject To
 budget: 8 lathe + 6 mill + 5 press + 2 drill + 2 saw <= 15
 floor: 3.5 lathe + 4 mill + 2.5 press + drill + 1.5 saw <= 8
 mill_needs_saw: mill - saw <= 0
Binary
 lathe mill press drill saw
End
