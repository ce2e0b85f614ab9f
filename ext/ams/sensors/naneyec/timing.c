/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timing.h"

#include <math.h>

#define SYNC_PP (2 * GST_AMS_NANEYEC_ROW_PP)
#define READOUT_PP (2 * GST_AMS_NANEYEC_ROW_PP)
#define MATRIX_PP \
  (GST_AMS_NANEYEC_SIZE * GST_AMS_NANEYEC_ROW_PP + GST_AMS_NANEYEC_EOF_PP)
#define MAX_ROWS_IN_RESET 159 /* all 320 rows */
#define CDS_HIGH_GAIN (2 / 1.3)

/* Half a step of rows_delay, and a little. */
#define RATE_TOLERANCE 0.03

/* How far a serial clock may be trimmed from the main clock. This reaches 10,
 * 20, 25 and 40 fps without a delay, which would rule short exposures out. */
#define MAX_TRIM 0.05

/* The fastest at which hosts are known to read on the rising edge. It is also
 * a clock that a Raspberry Pi can make. */
#define USUAL_SCLK_HZ 31250000

typedef struct {
  guint mhz;
  guint hz;
  guint high_speed;
  guint mclk_mode;
  gdouble ramp_gains[4];
} MainClock;

/* Tables 19 and 21, the default first. */
static const MainClock main_clocks[] = {
  { 31, 31100000, 1, 1, { 0.81, 1.01, 1.35, 2.03 } },
  { 25, 24700000, 0, 1, { 0.80, 1.00, 1.33, 2.00 } },
  { 16, 15700000, 1, 2, { 0.79, 0.99, 1.32, 1.97 } },
  { 12, 12300000, 0, 2, { 0.79, 0.99, 1.32, 1.97 } },
  { 49, 49100000, 0, 0, { 0.83, 1.03, 1.38, 2.07 } },
  { 63, 62600000, 1, 0, { 0.83, 1.04, 1.39, 2.10 } },
};

guint
gst_ams_naneyec_get (const GstAmsNaneyecState *state, GstAmsNaneyecField field)
{
  return (state->config[field >> 16] & field) >> g_bit_nth_lsf (field, -1);
}

void
gst_ams_naneyec_set (GstAmsNaneyecState *state, GstAmsNaneyecField field,
    guint value)
{
  guint16 *config = &state->config[field >> 16];

  *config = (*config & ~field) | (value << g_bit_nth_lsf (field, -1) & field);
}

void
gst_ams_naneyec_encode_write (guint address, guint16 value,
    guint8 bytes[GST_AMS_NANEYEC_WRITE_BYTES])
{
  GST_WRITE_UINT24_BE (bytes, 0x900000 | address << 17 | value << 1);
}

guint
gst_ams_naneyec_frame_pp (guint rows_delay)
{
  return GST_AMS_NANEYEC_INTERFACE_PP + SYNC_PP +
      (16 * rows_delay + 2) * GST_AMS_NANEYEC_ROW_PP + MATRIX_PP;
}

static const MainClock *
main_clock_of (const GstAmsNaneyecState *state)
{
  guint mode = MIN (gst_ams_naneyec_get (state, GST_AMS_NANEYEC_MCLK_MODE), 2);
  const MainClock *clock = main_clocks;

  while (clock->mclk_mode != mode ||
      clock->high_speed !=
          gst_ams_naneyec_get (state, GST_AMS_NANEYEC_HIGH_SPEED))
    clock++;
  return clock;
}

guint
gst_ams_naneyec_get_main_clock_hz (const GstAmsNaneyecState *state)
{
  return main_clock_of (state)->hz;
}

static gdouble
exposure_time (const GstAmsNaneyecState *state, guint rows_in_reset)
{
  gint periods = (gint) gst_ams_naneyec_frame_pp (
                     gst_ams_naneyec_get (state, GST_AMS_NANEYEC_ROWS_DELAY)) -
      (gint) (2 * rows_in_reset + 2) * GST_AMS_NANEYEC_ROW_PP - READOUT_PP;

  return MAX (periods, 0) * (GST_AMS_NANEYEC_WORD_BITS * 1e6) / state->clock_hz;
}

static gdouble
gain_of (const GstAmsNaneyecState *state, guint ramp, guint cds)
{
  return main_clock_of (state)->ramp_gains[ramp] * (cds ? CDS_HIGH_GAIN : 1);
}

GstAmsExposure
gst_ams_naneyec_get_exposure (const GstAmsNaneyecState *state)
{
  return (GstAmsExposure){ exposure_time (state,
                               gst_ams_naneyec_get (state,
                                   GST_AMS_NANEYEC_ROWS_IN_RESET)),
    gain_of (state, gst_ams_naneyec_get (state, GST_AMS_NANEYEC_RAMP_GAIN),
        gst_ams_naneyec_get (state, GST_AMS_NANEYEC_CDS_GAIN)),
    1 };
}

static gdouble
distance (gdouble a, gdouble b)
{
  return fabs (log (a / b));
}

void
gst_ams_naneyec_set_exposure (GstAmsNaneyecState *state,
    const GstAmsExposure *exposure, gboolean cds_is_free)
{
  gdouble longest = exposure_time (state, 0);
  gdouble steps =
      (longest - exposure->time_us) / (longest - exposure_time (state, 1));
  gdouble gain = MAX (exposure->analogue_gain, 0.1);
  guint cds = gst_ams_naneyec_get (state, GST_AMS_NANEYEC_CDS_GAIN);
  guint ramp = 0;

  /* The datasheet recommends the lower CDS gain, so the higher one serves only
   * beyond the ramp's range. */
  if (cds_is_free)
    cds = distance (gain_of (state, 3, 1), gain) <
        distance (gain_of (state, 3, 0), gain);
  for (guint i = 1; i < 4; i++) {
    if (distance (gain_of (state, i, cds), gain) <
        distance (gain_of (state, ramp, cds), gain))
      ramp = i;
  }
  gst_ams_naneyec_set (state, GST_AMS_NANEYEC_CDS_GAIN, cds);
  gst_ams_naneyec_set (state, GST_AMS_NANEYEC_RAMP_GAIN, ramp);
  gst_ams_naneyec_set (state, GST_AMS_NANEYEC_ROWS_IN_RESET,
      lround (CLAMP (steps, 0, MAX_ROWS_IN_RESET)));
}

void
gst_ams_naneyec_use_main_clocks (GstAmsNaneyecClocking *clocking)
{
  clocking->n_clocks = 0;
  for (guint i = 0; i < G_N_ELEMENTS (main_clocks); i++) {
    if (clocking->main_clock_mhz == 0 ||
        clocking->main_clock_mhz == main_clocks[i].mhz)
      clocking->clocks_hz[clocking->n_clocks++] = main_clocks[i].hz;
  }
}

static GstAmsRate
rate_of (guint clock_hz, guint rows_delay)
{
  gint clocks =
      gst_ams_naneyec_frame_pp (rows_delay) * GST_AMS_NANEYEC_WORD_BITS;
  gint divisor = gst_util_greatest_common_divisor (clock_hz, clocks);

  return (GstAmsRate){ (gint) clock_hz / divisor, clocks / divisor };
}

static guint
first_delay (const GstAmsNaneyecClocking *clocking)
{
  return MAX (clocking->rows_delay, 0);
}

static guint
last_delay (const GstAmsNaneyecClocking *clocking)
{
  return clocking->rows_delay < 0 ? GST_AMS_NANEYEC_MAX_ROWS_DELAY
                                  : clocking->rows_delay;
}

void
gst_ams_naneyec_get_rates (const GstAmsNaneyecClocking *clocking,
    GstAmsMode *mode)
{
  guint usual = clocking->clocks_hz[0], slowest = usual, fastest = usual;

  for (guint i = 1; i < clocking->n_clocks; i++) {
    slowest = MIN (slowest, clocking->clocks_hz[i]);
    fastest = MAX (fastest, clocking->clocks_hz[i]);
  }
  if (clocking->trimmable && usual == main_clocks[0].hz)
    usual = USUAL_SCLK_HZ;
  mode->default_rate = rate_of (usual, first_delay (clocking));
  mode->min_rate = rate_of (slowest, last_delay (clocking));
  mode->max_rate = rate_of (fastest, first_delay (clocking));

  /* So that the round figures of table 21 can be asked for. */
  if (clocking->trimmable) {
    gdouble top = (gdouble) mode->max_rate.n / mode->max_rate.d;
    gdouble rounded =
        ceil (top) / top < 1 + RATE_TOLERANCE ? ceil (top) : top * 1.01;

    gst_util_double_to_fraction (ceil (rounded * 100) / 100, &mode->max_rate.n,
        &mode->max_rate.d);
  }
}

gdouble
gst_ams_naneyec_get_rate (const GstAmsNaneyecState *state)
{
  GstAmsRate rate = rate_of (state->clock_hz,
      gst_ams_naneyec_get (state, GST_AMS_NANEYEC_ROWS_DELAY));

  return (gdouble) rate.n / rate.d;
}

GstClockTime
gst_ams_naneyec_get_lead_time (const GstAmsNaneyecState *state)
{
  guint periods = gst_ams_naneyec_frame_pp (
                      gst_ams_naneyec_get (state, GST_AMS_NANEYEC_ROWS_DELAY)) -
      MATRIX_PP;

  return gst_util_uint64_scale_int (GST_SECOND,
      periods * GST_AMS_NANEYEC_WORD_BITS, state->clock_hz);
}

static void
set_main_clock (GstAmsNaneyecState *state, guint mhz, guint clock_hz)
{
  const MainClock *best = main_clocks;

  for (guint i = 1; i < G_N_ELEMENTS (main_clocks); i++) {
    if (mhz ? main_clocks[i].mhz == mhz
            : distance (main_clocks[i].hz, clock_hz) <
                distance (best->hz, clock_hz))
      best = &main_clocks[i];
  }
  gst_ams_naneyec_set (state, GST_AMS_NANEYEC_HIGH_SPEED, best->high_speed);
  gst_ams_naneyec_set (state, GST_AMS_NANEYEC_MCLK_MODE, best->mclk_mode);
}

/* A delay also lengthens the shortest exposure, so the least one that meets
 * the rate wins. */
void
gst_ams_naneyec_set_rate (GstAmsNaneyecState *state,
    const GstAmsNaneyecClocking *clocking, gdouble rate)
{
  gdouble tolerance = clocking->trimmable ? MAX_TRIM : RATE_TOLERANCE;
  gdouble least_error = G_MAXDOUBLE;
  guint best_delay = 0;

  for (guint delay = first_delay (clocking);
       delay <= last_delay (clocking) && least_error > tolerance; delay++) {
    for (guint i = 0; i < clocking->n_clocks; i++) {
      GstAmsRate other = rate_of (clocking->clocks_hz[i], delay);
      gdouble error = distance ((gdouble) other.n / other.d, rate);

      if (error < least_error) {
        least_error = error;
        best_delay = delay;
        state->clock_hz = clocking->clocks_hz[i];
      }
    }
  }
  gst_ams_naneyec_set (state, GST_AMS_NANEYEC_ROWS_DELAY, best_delay);
  set_main_clock (state, clocking->main_clock_mhz, state->clock_hz);
  if (clocking->trimmable)
    state->clock_hz = lround (rate * GST_AMS_NANEYEC_WORD_BITS *
        gst_ams_naneyec_frame_pp (best_delay));
}
