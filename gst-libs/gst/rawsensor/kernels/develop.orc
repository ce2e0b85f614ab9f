# SPDX-License-Identifier: LGPL-2.1-or-later

.function develop_split8
.dest 2 even
.dest 2 odd
.source 2 pair

andw even, pair, 255
shruw odd, pair, 8


.function develop_split16
.dest 2 even
.dest 2 odd
.source 4 pair

select0lw even, pair
select1lw odd, pair


.function develop_scale
.dest 2 to
.source 2 from
.param 2 black
.param 2 whole
.param 2 fraction
.temp 2 signal
.temp 2 product
.temp 2 t

subusw signal, from, black
mullw product, signal, whole
mulhuw t, signal, fraction
addusw product, product, t
mulhuw t, signal, whole
cmpgtsw t, t, 0
orw to, product, t


.function develop_mean2
.dest 2 to
.source 2 a
.source 2 b

avguw to, a, b


.function develop_mean4
.dest 2 to
.source 2 a
.source 2 b
.source 2 c
.source 2 d
.temp 2 ab
.temp 2 cd

avguw ab, a, b
avguw cd, c, d
avguw to, ab, cd


# Both destinations come in as bilinear.
.function develop_correct_at_color
.dest 2 green
.dest 2 opposite
.source 2 own
.source 2 left
.source 2 right
.source 2 up
.source 2 down
.temp 2 rise
.temp 2 fall
.temp 2 far
.temp 2 t
.temp 2 g
.temp 2 o

avguw far, left, right
avguw t, up, down
avguw far, far, t
subusw rise, own, far
subusw fall, far, own
shruw t, rise, 1
addusw g, green, t
avguw t, t, rise
addusw o, opposite, t
shruw t, fall, 1
subusw green, g, t
avguw t, t, fall
subusw opposite, o, t


# The destination comes in as the mean of the four diagonal neighbours.
.function develop_gradient_at_green
.dest 2 to
.source 2 near0
.source 2 near1
.source 2 along0
.source 2 along1
.source 2 across0
.source 2 across1
.source 2 own
.temp 2 plus
.temp 2 minus
.temp 2 base
.temp 2 t

avguw plus, across0, across1
avguw plus, plus, own
shruw plus, plus, 1
avguw plus, plus, own
avguw minus, along0, along1
shruw minus, minus, 1
avguw minus, minus, to
avguw base, near0, near1
subusw t, plus, minus
addusw base, base, t
subusw t, minus, plus
subusw to, base, t


.function develop_square
.dest 2 to
.source 2 from
.param 2 share
.temp 2 sag

xorw sag, from, 65535
mulhuw sag, sag, from
mulhuw sag, sag, share
subusw to, from, sag


.function develop_sub
.dest 2 to
.source 2 a
.source 2 b

subusw to, a, b


.function develop_larger
.dest 2 to
.source 2 a
.source 2 b

maxuw to, a, b


.function develop_mix_row
.dest 4 sum
.source 4 before
.source 2 row
.param 2 weight
.temp 2 signed
.temp 4 product

xorw signed, row, 32768
mulswl product, signed, weight
addl sum, before, product


.function develop_mix_end
.dest 2 to
.source 4 sum
.param 4 offset
.temp 4 t

addl t, sum, offset
shrsl t, t, 12
convsuslw to, t


.function develop_join_gray8
.dest 2 pair
.source 2 even
.source 2 odd
.temp 2 a
.temp 2 b

shruw a, even, 8
andw b, odd, 65280
orw pair, a, b


.function develop_join_gray16
.dest 4 pair
.source 2 even
.source 2 odd

mergewl pair, even, odd


.function develop_join_color8
.dest 8 pair
.source 2 even0
.source 2 even1
.source 2 even2
.source 2 odd0
.source 2 odd1
.source 2 odd2
.param 4 shift
.param 4 alpha
.temp 2 a
.temp 2 b
.temp 4 first
.temp 4 second

shruw a, even0, 8
andw b, even1, 65280
orw a, a, b
shruw b, even2, 8
mergewl first, a, b
shll first, first, shift
orl first, first, alpha
shruw a, odd0, 8
andw b, odd1, 65280
orw a, a, b
shruw b, odd2, 8
mergewl second, a, b
shll second, second, shift
orl second, second, alpha
mergelq pair, first, second


.function develop_luma
.dest 2 to
.source 2 a
.source 2 b
.source 2 c
.param 2 offset
.param 2 of_a
.param 2 of_b
.param 2 of_c
.temp 2 sum
.temp 2 t

mulhuw sum, a, of_a
addusw sum, sum, offset
mulhuw t, b, of_b
addusw sum, sum, t
mulhuw t, c, of_c
addusw to, sum, t


.function develop_chroma
.dest 2 to
.source 2 own
.source 2 green
.source 2 opposite
.param 2 offset
.param 2 of_own
.param 2 of_green
.param 2 of_opposite
.temp 2 sum
.temp 2 t

mulhuw sum, green, of_green
mulhuw t, opposite, of_opposite
addusw t, t, sum
copyw sum, offset
subusw sum, sum, t
mulhuw t, own, of_own
addusw to, sum, t


.function develop_narrow
.dest 1 to
.source 2 from

select1wb to, from
