/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's frame timing (datasheet 8.2.1, 8.2.2 and 8.3.4), as pure
 * arithmetic. Row lengths are in cycles of the 38.4 MHz input clock. */

#pragma once

#include "core/mode.h"

G_BEGIN_DECLS

#define MIRA220_FULL_RATE_MBPS 1500 /* Mbit/s on each lane */

/* On two lanes at the full rate. The datasheet gives the first as the least,
 * but its own top frame rates and the vendor's upload need the second. */
#define MIRA220_USUAL_ROW 304
#define MIRA220_SHORT_ROW 300

typedef struct {
  guint lanes;
  guint rate_mbps; /* on each lane */
} Mira220Link;

/* The row length to prefer, and the one for rates that it cannot reach. */
typedef struct {
  guint usual;
  guint shortest;
} Mira220RowLengths;

typedef struct {
  guint row_length;
  guint height;
  guint vblank;
} Mira220Timing;

/* Stretches a row length for two lanes at the full rate to suit `link`. */
guint mira220_scale_row_length (guint row_length, Mira220Link link);

/* Whether rows of `row_bits` of pixels can be converted and sent in time. */
gboolean mira220_row_length_fits (guint row_length, Mira220Link link,
    guint row_bits);

/* Keeps the row length that the upload set for its link wherever it still
 * holds, and otherwise derives one. */
Mira220RowLengths mira220_choose_row_lengths (guint uploaded,
    Mira220Link uploaded_link, Mira220Link link, guint row_bits);

void mira220_get_rate_range (Mira220RowLengths rows, guint height,
    GstAmsRate *min, GstAmsRate *max);

/* The slowest timing that reaches `rate`, or the nearest to it. */
Mira220Timing mira220_timing_for_rate (Mira220RowLengths rows, guint height,
    GstAmsRate rate);

/* A whole number where the timing is what that rate gives. */
GstAmsRate mira220_timing_get_rate (const Mira220Timing *timing);

gdouble mira220_rows_to_us (const Mira220Timing *timing, guint rows);
guint mira220_us_to_rows (const Mira220Timing *timing, gdouble time_us);
gdouble mira220_frame_time_us (const Mira220Timing *timing);

/* From the end of an exposure to the earliest start of the next readout. */
gdouble mira220_readout_time_us (const Mira220Timing *timing);

/* From the closing of the shutter to the first row's readout. */
gdouble mira220_exposure_to_readout_us (void);

/* The most that EXP_TIME can be in master mode. */
guint mira220_max_exposure_rows (const Mira220Timing *timing);

/* Between EXP_TIME and the time for which light is really collected. */
gdouble mira220_rows_to_exposure (const Mira220Timing *timing, guint rows);
guint mira220_exposure_to_rows (const Mira220Timing *timing,
    gdouble exposure_us, guint max_rows);

G_END_DECLS
