unsigned_int -> [\d]:+
int -> [+\-]:? unsigned_int
unsigned_decimal -> unsigned_int | unsigned_int "." unsigned_int
decimal -> unsigned_decimal | "-" unsigned_decimal
percentage -> decimal "%"
jsonfloat -> decimal | decimal "e"i int
