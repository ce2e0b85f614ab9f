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
