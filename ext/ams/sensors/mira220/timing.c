/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timing.h"

#include <math.h>

#define CLOCK_HZ 38400000
#define CLOCK_MHZ 38.4
#define GLOB_CYCLES 1928
#define MIN_BLANK_AFTER_GLOB 11

/* The shutter's lags (datasheet 7.6.4). */
#define OPENING_LAG_US 2.015
#define CLOSING_LAG_US 20.11
#define EXPOSURE_OVERLAP_US (CLOSING_LAG_US - OPENING_LAG_US)

/* A row's time on the link over that of its pixels alone, at the least. The
 * shortest row of the widest mode has this much. */
#define LINK_HEADROOM 1.2

/* The same for a row length that an upload vouches for. */
#define UPLOADED_LINK_HEADROOM 1.08

static guint
divide_up (guint dividend, guint divisor)
{
  return (dividend + divisor - 1) / divisor;
}

static guint
glob_rows (guint row_length)
{
  return divide_up (GLOB_CYCLES, row_length);
}

static guint
min_vblank (guint row_length)
{
  return glob_rows (row_length) + MIN_BLANK_AFTER_GLOB;
}

guint
mira220_scale_row_length (guint row_length, Mira220Link link)
{
  return divide_up (row_length * 2 * MIRA220_FULL_RATE_MBPS,
      link.lanes * link.rate_mbps);
}

static gboolean
has_headroom (guint row_length, Mira220Link link, guint row_bits,
    gdouble headroom)
{
  return row_length >= MIRA220_SHORT_ROW &&
      row_length / CLOCK_MHZ * link.lanes * link.rate_mbps >=
      row_bits * headroom;
}

gboolean
mira220_row_length_fits (guint row_length, Mira220Link link, guint row_bits)
{
  return has_headroom (row_length, link, row_bits, LINK_HEADROOM);
}

Mira220RowLengths
mira220_choose_row_lengths (guint uploaded, Mira220Link uploaded_link,
    Mira220Link link, guint row_bits)
{
  Mira220RowLengths rows = {
    .usual = mira220_scale_row_length (MIRA220_USUAL_ROW, link),
    .shortest = mira220_scale_row_length (MIRA220_SHORT_ROW, link),
  };

  if (uploaded == mira220_scale_row_length (MIRA220_SHORT_ROW, uploaded_link))
    rows.usual = rows.shortest;
  else if (uploaded != rows.usual && link.lanes == uploaded_link.lanes &&
      link.rate_mbps == uploaded_link.rate_mbps &&
      has_headroom (uploaded, link, row_bits, UPLOADED_LINK_HEADROOM))
    rows.usual = rows.shortest = uploaded;
  return rows;
}

static GstAmsRate
exact_rate (guint row_length, guint frame_rows)
{
  gint64 n = CLOCK_HZ;
  gint64 d = (gint64) row_length * frame_rows;
  gint64 divisor;

  /* Only frames of about a minute come here, and lose nothing that matters. */
  while (d > G_MAXINT) {
    n /= 2;
    d /= 2;
  }
  divisor = gst_util_greatest_common_divisor_int64 (n, d);
  return (GstAmsRate){ n / divisor, d / divisor };
}

void
mira220_get_rate_range (Mira220RowLengths rows, guint height, GstAmsRate *min,
    GstAmsRate *max)
{
  *min = exact_rate (rows.usual, height + G_MAXUINT16);
  *max = exact_rate (rows.shortest, height + min_vblank (rows.shortest));
}

static gint64
frame_rows (guint row_length, GstAmsRate rate)
{
  return (gint64) CLOCK_HZ * rate.d / ((gint64) row_length * rate.n);
}

Mira220Timing
mira220_timing_for_rate (Mira220RowLengths rows, guint height, GstAmsRate rate)
{
  Mira220Timing timing = { rows.usual, height, G_MAXUINT16 };
  gint64 vblank;

  if (rate.n <= 0)
    return timing;
  if (frame_rows (rows.usual, rate) < height + min_vblank (rows.usual))
    timing.row_length = rows.shortest;
  vblank = frame_rows (timing.row_length, rate) - height;
  timing.vblank = CLAMP (vblank, min_vblank (timing.row_length), G_MAXUINT16);
  return timing;
}

GstAmsRate
mira220_timing_get_rate (const Mira220Timing *timing)
{
  guint rows = timing->height + timing->vblank;
  GstAmsRate exact = exact_rate (timing->row_length, rows);
  GstAmsRate whole = { exact.n / exact.d, 1 };

  if (whole.n > 0 && frame_rows (timing->row_length, whole) == rows)
    return whole;
  return exact;
}

gdouble
mira220_rows_to_us (const Mira220Timing *timing, guint rows)
{
  return (gdouble) rows * timing->row_length / CLOCK_MHZ;
}

guint
mira220_us_to_rows (const Mira220Timing *timing, gdouble time_us)
{
  gdouble rows = round (time_us * CLOCK_MHZ / timing->row_length);

  return (guint) fmin (fmax (rows, 0), G_MAXUINT16);
}

gdouble
mira220_frame_time_us (const Mira220Timing *timing)
{
  return mira220_rows_to_us (timing, timing->height + timing->vblank);
}

gdouble
mira220_readout_time_us (const Mira220Timing *timing)
{
  return mira220_rows_to_us (timing,
      timing->height + min_vblank (timing->row_length));
}

gdouble
mira220_exposure_to_readout_us (void)
{
  return GLOB_CYCLES / CLOCK_MHZ - CLOSING_LAG_US;
}

guint
mira220_max_exposure_rows (const Mira220Timing *timing)
{
  gint rows = (gint) (timing->height + timing->vblank) -
      (gint) glob_rows (timing->row_length);

  return CLAMP (rows, 1, G_MAXUINT16);
}

gdouble
mira220_rows_to_exposure (const Mira220Timing *timing, guint rows)
{
  return mira220_rows_to_us (timing, rows) + EXPOSURE_OVERLAP_US;
}

guint
mira220_exposure_to_rows (const Mira220Timing *timing, gdouble exposure_us,
    guint max_rows)
{
  guint rows = mira220_us_to_rows (timing, exposure_us - EXPOSURE_OVERLAP_US);

  return CLAMP (rows, 1, max_rows);
}
