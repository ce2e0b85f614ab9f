# SPDX-License-Identifier: LGPL-2.1-or-later

.function combine_scale
.dest 2 to
.source 2 from
.param 2 shift
.param 2 black
.param 2 span
.param 2 whole
.param 2 fraction
.temp 2 signal
.temp 2 value
.temp 2 part

shruw signal, from, shift
subusw signal, signal, black
minuw signal, signal, span
mullw value, signal, whole
mulhuw part, signal, fraction
addw value, value, part
mullw part, signal, fraction
shruw part, part, 15
addw to, value, part


# `values` is what combine_scale made of `from`.
.function combine_blend
.dest 2 to
.source 2 shorter
.source 2 values
.source 2 from
.param 2 shift
.param 2 black
.param 2 span
.param 2 fade_start
.param 2 fade_bits
.param 2 keep_shift
.temp 2 faded
.temp 2 keep
.temp 2 part
.temp 2 sum

shruw faded, from, shift
subusw faded, faded, black
minuw faded, faded, span
subusw faded, faded, fade_start
shlw keep, faded, keep_shift
subusw part, shorter, values
mulhuw part, part, keep
addw sum, values, part
subusw part, values, shorter
mulhuw part, part, keep
subw sum, sum, part
shruw faded, faded, fade_bits
cmpeqw faded, faded, 0
xorw sum, sum, shorter
andw sum, sum, faded
xorw to, sum, shorter
