# SPDX-License-Identifier: LGPL-2.1-or-later

# The product stays in 16-bit lanes: its high word is doubled three times,
# saturating, and its low word gives the last three bits.

.function flatfield_correct16
.dest 2 to
.source 2 from
.source 2 dark
.source 2 gain
.param 2 shift
.param 2 raise
.param 2 lower
.param 2 clipped
.param 2 white
.param 2 half
.param 2 mask
.temp 2 signal
.temp 2 factor
.temp 2 result
.temp 2 part

shlw signal, from, shift
addusw signal, signal, raise
subusw signal, signal, lower
subusw signal, signal, dark
loadw factor, gain
mulhuw result, signal, factor
addusw result, result, result
addusw result, result, result
addusw result, result, result
mullw part, signal, factor
shruw part, part, 13
orw result, result, part
minuw part, signal, clipped
cmpeqw part, part, clipped
andw part, part, white
maxuw result, result, part
addusw result, result, half
andw result, result, mask
shruw to, result, shift


.function flatfield_correct8
.dest 1 to
.source 1 from
.source 2 dark
.source 2 gain
.param 2 shift
.param 2 raise
.param 2 lower
.param 2 clipped
.param 2 white
.param 2 half
.param 2 mask
.temp 2 signal
.temp 2 factor
.temp 2 result
.temp 2 part

convubw signal, from
shlw signal, signal, shift
addusw signal, signal, raise
subusw signal, signal, lower
subusw signal, signal, dark
loadw factor, gain
mulhuw result, signal, factor
addusw result, result, result
addusw result, result, result
addusw result, result, result
mullw part, signal, factor
shruw part, part, 13
orw result, result, part
minuw part, signal, clipped
cmpeqw part, part, clipped
andw part, part, white
maxuw result, result, part
addusw result, result, half
andw result, result, mask
shruw result, result, shift
convwb to, result
