/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "exposure-search.h"

#include <math.h>

#define MAX_CORRECTION 32.0

/* Errors are natural logarithms of a ratio, so 0.01 is about 1 %. */
#define GOOD_ENOUGH 0.03 /* more gain is not worth a smaller error */
#define WORTH_A_CHANGE 0.015
#define GAIN_SWEEP 1.02
#define MIN_GAIN 0.5

static gdouble
predict_mean (const GstAmsMetering *metering, gdouble factor)
{
  /* How far clipped pixels lie beyond white cannot be seen. Where they are
   * few they are taken for lamps, which stay white. Where they are most of
   * the picture, guess high: a frame that is too dark can be measured. */
  gdouble excess = 1 + 5 * metering->clipped;
  gdouble mean = metering->clipped * MIN (factor * excess, 1);

  for (guint i = 0; i < GST_AMS_METERING_BINS; i++)
    mean += metering->share[i] * MIN (metering->level[i] * factor, 1);
  return mean;
}

gdouble
gst_ams_ae_correction (const GstAmsMetering *metering, gdouble target)
{
  gdouble low = 1 / MAX_CORRECTION, high = MAX_CORRECTION;

  while (high / low > 1.001) {
    gdouble middle = sqrt (low * high);

    if (predict_mean (metering, middle) < target)
      low = middle;
    else
      high = middle;
  }
  return sqrt (low * high);
}

static gdouble
error_of (const GstAmsExposure *exposure, gdouble product)
{
  return fabs (log (gst_ams_exposure_product (exposure) / product));
}

static gdouble
round_time (GstAmsSensor *sensor, gdouble time_us)
{
  GstAmsExposure exposure = { time_us, 1, 1 };

  sensor->ops->round_exposure (sensor, &exposure);
  return exposure.time_us;
}

/* The nearest time that the sensor, the limits and the lamps allow. */
static gdouble
allowed_time (GstAmsSensor *sensor, const GstAmsAeConfig *config,
    gdouble time_us)
{
  gdouble longest = round_time (sensor,
      config->max_time_us > 0 ? config->max_time_us : G_MAXINT32);
  gdouble flicker = config->mains_hz ? 0.5e6 / config->mains_hz : G_MAXDOUBLE;

  time_us = MIN (MAX (time_us, config->min_time_us), longest);
  if (time_us >= flicker) {
    gdouble periods = round (time_us / flicker);

    /* A limit of just so many periods may have been rounded down. */
    time_us = flicker * MIN (periods, floor (longest * 1.01 / flicker));
  }
  return round_time (sensor, time_us);
}

/* Analogue gain first: digital gain adds nothing but what is left over. */
static GstAmsExposure
with_gain (GstAmsSensor *sensor, const GstAmsAeConfig *config, gdouble product,
    gdouble gain)
{
  GstAmsExposure exposure = { 1, gain, 1 };

  sensor->ops->round_exposure (sensor, &exposure);
  exposure.digital_gain = MAX (gain / exposure.analogue_gain, 1);
  sensor->ops->round_exposure (sensor, &exposure);
  exposure.time_us = allowed_time (sensor, config,
      product / (exposure.analogue_gain * exposure.digital_gain));
  return exposure;
}

/* The lowest gain from 1 up that is good enough, so exposure time comes first.
 * Failing that, whatever comes nearest, with gains below 1 too. */
static GstAmsExposure
search (GstAmsSensor *sensor, const GstAmsAeConfig *config, gdouble product)
{
  GstAmsExposure best = with_gain (sensor, config, product, 1);
  GstAmsExposure other;
  guint n_steps = ceil (log (config->max_gain) / log (GAIN_SWEEP));

  for (guint i = 1; i <= n_steps && error_of (&best, product) > GOOD_ENOUGH;
       i++) {
    other = with_gain (sensor, config, product,
        MIN (pow (GAIN_SWEEP, i), config->max_gain));
    if (other.analogue_gain * other.digital_gain <= config->max_gain * 1.001 &&
        error_of (&other, product) < error_of (&best, product) - 1e-3)
      best = other;
  }
  other = with_gain (sensor, config, product, MIN_GAIN);
  if (error_of (&best, product) > GOOD_ENOUGH &&
      error_of (&other, product) < error_of (&best, product))
    best = other;
  return best;
}

void
gst_ams_ae_choose (GstAmsSensor *sensor, const GstAmsAeConfig *config,
    gdouble product, GstAmsExposure *exposure)
{
  GstAmsExposure best = search (sensor, config, product);
  gdouble gain = exposure->analogue_gain * exposure->digital_gain;
  gdouble best_gain = best.analogue_gain * best.digital_gain;
  gboolean allowed = fabs (allowed_time (sensor, config, exposure->time_us) /
                             exposure->time_us -
                         1) < 0.01 &&
      gain <= MAX (config->max_gain * 1.001, best_gain);

  /* Gain that exposure time could stand in for is needless noise. */
  if (!allowed ||
      (gain > 1.5 * best_gain && best.time_us > 2 * exposure->time_us) ||
      error_of (&best, product) + WORTH_A_CHANGE < error_of (exposure, product))
    *exposure = best;
}
