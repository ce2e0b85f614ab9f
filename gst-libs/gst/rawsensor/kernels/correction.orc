# SPDX-License-Identifier: LGPL-2.1-or-later

.function correction_realign
.dest 2 to
.source 2 from
.param 2 right
.param 2 mask
.param 2 left
.temp 2 count

shruw count, from, right
andw count, count, mask
shlw to, count, left


.function correction_widen
.dest 2 to
.source 1 from
.param 2 shift
.temp 2 count

convubw count, from
shlw to, count, shift


.function correction_narrow
.dest 1 to
.source 2 from

convwb to, from


.function correction_subtract
.dest 2 to
.source 2 from
.source 2 level
.param 2 target
.param 2 limit
.temp 2 sample
.temp 2 over

subusw sample, from, level
addusw sample, sample, target
subusw over, sample, limit
subw to, sample, over


.function correction_rescale
.dest 2 to
.source 2 from
.source 2 level
.source 2 span
.source 2 whole
.source 2 fraction
.param 2 target
.param 2 shift
.temp 2 signal
.temp 2 sum
.temp 2 part

shruw signal, from, shift
subusw signal, signal, level
minuw signal, signal, span
mullw sum, signal, whole
mulhuw part, signal, fraction
addw sum, sum, part
mullw part, signal, fraction
shruw part, part, 15
addw sum, sum, part
addw sum, sum, target
shlw to, sum, shift


# Writes 0xFFFF for a defect, and counts the defects downwards from 0.
.function correction_detect
.dest 2 defective
.source 2 centre
.source 2 v
.source 2 w
.source 2 x
.source 2 y
.param 2 low
.param 2 low_floor
.param 2 high
.param 2 high_floor
.param 2 high_invert
.accumulator 2 found
.temp 2 extreme
.temp 2 margin
.temp 2 under
.temp 2 over

minuw extreme, v, w
minuw extreme, extreme, x
minuw extreme, extreme, y
shruw margin, extreme, low
maxuw margin, margin, low_floor
subusw under, extreme, centre
subusw under, under, margin
maxuw extreme, v, w
maxuw extreme, extreme, x
maxuw extreme, extreme, y
xorw margin, extreme, high_invert
shruw margin, margin, high
maxuw margin, margin, high_floor
subusw over, centre, extreme
subusw over, over, margin
orw over, over, under
cmpeqw over, over, 0
cmpeqw over, over, 0
accw found, over
copyw defective, over


.function correction_replace_median
.dest 2 to
.source 2 defective
.source 2 centre
.source 2 v
.source 2 w
.source 2 x
.source 2 y
.param 2 shift
.temp 2 a
.temp 2 b
.temp 2 c

minuw a, v, w
minuw b, x, y
maxuw a, a, b
maxuw b, v, w
maxuw c, x, y
minuw b, b, c
shruw a, a, shift
shruw b, b, shift
avguw a, a, b
shlw a, a, shift
xorw a, a, centre
andw a, a, defective
xorw to, a, centre


# The mean of two rounded means, less 1 where it was rounded up twice.
.function correction_replace_mean
.dest 2 to
.source 2 defective
.source 2 centre
.source 2 v
.source 2 w
.source 2 x
.source 2 y
.param 2 shift
.temp 2 a
.temp 2 b
.temp 2 c
.temp 2 odd
.temp 2 t

shruw a, v, shift
shruw b, w, shift
xorw odd, a, b
avguw a, a, b
shruw b, x, shift
shruw c, y, shift
xorw t, b, c
avguw b, b, c
orw odd, odd, t
xorw t, a, b
andw odd, odd, t
andw odd, odd, 1
avguw a, a, b
subw a, a, odd
shlw a, a, shift
xorw a, a, centre
andw a, a, defective
xorw to, a, centre


.function correction_replace_min
.dest 2 to
.source 2 defective
.source 2 centre
.source 2 v
.source 2 w
.source 2 x
.source 2 y
.param 2 shift
.temp 2 a
.temp 2 b
.temp 2 c

shruw a, v, shift
shruw b, w, shift
avguw a, a, b
shruw b, x, shift
shruw c, y, shift
avguw b, b, c
minuw a, a, b
shlw a, a, shift
xorw a, a, centre
andw a, a, defective
xorw to, a, centre


.function correction_replace_max
.dest 2 to
.source 2 defective
.source 2 centre
.source 2 v
.source 2 w
.source 2 x
.source 2 y
.param 2 shift
.temp 2 a
.temp 2 b
.temp 2 c

shruw a, v, shift
shruw b, w, shift
avguw a, a, b
shruw b, x, shift
shruw c, y, shift
avguw b, b, c
maxuw a, a, b
shlw a, a, shift
xorw a, a, centre
andw a, a, defective
xorw to, a, centre


# At the ends of a run ORC also accumulates the unused lanes, so each term is
# zero for a sample of zero. All sums have 32 bits: beside such values, ORC's
# NEON accw drops every other lane.
.function correction_classify
.dest 1 bins
.source 2 from
.param 2 shift
.param 2 full_scale
.param 2 below_white
.param 2 bin_scale
.accumulator 4 sum
.accumulator 4 n_not_black
.accumulator 4 n_white
.temp 2 count
.temp 2 t
.temp 4 wide

shruw count, from, shift
minuw count, count, full_scale
convuwl wide, count
accl sum, wide
minuw t, count, 1
convuwl wide, t
accl n_not_black, wide
subusw t, count, below_white
minuw t, t, 1
convuwl wide, t
accl n_white, wide
mulhuw t, count, bin_scale
convwb bins, t
