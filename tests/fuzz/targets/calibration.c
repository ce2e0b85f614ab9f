/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calibration files. What parses can be written, read again and applied. */

#include "fuzz.h"

#include "correct/flat-field.h"

/* Whatever parses must also be safe to correct a frame with. */
static void
correct (GstRawCalibration *calibration, gboolean row_noise)
{
  gboolean is_dark = calibration->kind == GST_RAW_CALIBRATION_DARK;
  const GstRawInfo like = calibration->info;
  g_autoptr (GstRawFlatField) corrector = NULL;
  g_autofree guint8 *pixels = NULL;
  GstRawFrame in = { .sensor = calibration->sensor }, out;
  GstRawChain *chain;
  GError *error = NULL;

  corrector = gst_raw_flat_field_new (is_dark ? calibration : NULL,
      is_dark ? NULL : calibration, &error);
  fuzz_check_outcome (corrector != NULL, &error);
  if (!corrector)
    return;

  gst_raw_info_init (&in.info, like.mosaic, GST_RAW_PACKING_16, 12);
  g_strlcpy (in.info.tile, like.tile, sizeof (in.info.tile));
  g_assert_true (
      gst_raw_info_set_size (&in.info, like.width, like.height, NULL));
  in.sensor.known &= ~(GST_RAW_FIELD_BLACK_LEVEL | GST_RAW_FIELD_WHITE_LEVEL);
  in.sensor.hflip = row_noise;
  in.sensor.exposure_time = 1000;
  pixels = g_malloc0 (gst_raw_info_size (&in.info));
  in.data = pixels;
  out = in;
  chain = gst_raw_chain_new ();
  gst_raw_chain_begin (chain, &in);
  fuzz_check_outcome (gst_raw_flat_field_plan (corrector, &out, row_noise,
                          chain, &error) &&
          gst_raw_chain_run_to_frame (chain, &out, &error),
      &error);
  gst_raw_chain_free (chain);
  while ((error = gst_raw_flat_field_pop_warning (corrector, &in)))
    fuzz_check_outcome (FALSE, &error);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  GError *error = NULL;
  GstRawCalibration *calibration =
      gst_raw_calibration_parse (data, size, &error);
  g_autoptr (GstRawCalibration) again = NULL;
  g_autoptr (GBytes) bytes = NULL;

  fuzz_check_outcome (calibration != NULL, &error);
  if (!calibration)
    return 0;
  bytes = gst_raw_calibration_serialize (calibration);
  again = gst_raw_calibration_parse (g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes), &error);
  g_assert_no_error (error);
  g_assert_cmpmem (calibration->levels,
      gst_raw_calibration_n_pixels (calibration) * sizeof (guint16),
      again->levels, gst_raw_calibration_n_pixels (again) * sizeof (guint16));
  correct (calibration, size % 2);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  static const GstRawMosaic mosaics[] = { GST_RAW_MOSAIC_MONO,
    GST_RAW_MOSAIC_GRBG, GST_RAW_MOSAIC_RGBIR };
  guint16 levels[8 * 4];

  for (guint i = 0; i < G_N_ELEMENTS (levels); i++)
    levels[i] = 30000 + 100 * i;
  for (guint i = 0; i < 6; i++) {
    GstRawCalibration calibration = { .kind = i % 2,
      .n_frames = 4,
      .levels = levels };
    GstRawSensorValues *sensor = &calibration.sensor;

    gst_raw_info_init (&calibration.info, mosaics[i % 3], GST_RAW_PACKING_16,
        10);
    gst_raw_info_set_size (&calibration.info, 8, 4, NULL);
    GST_RAW_SENSOR_SET_STRING (sensor, SENSOR, sensor, "Mira220");
    GST_RAW_SENSOR_SET (sensor, EXPOSURE_TIME, exposure_time, 1234.5);
    GST_RAW_SENSOR_SET (sensor, ANALOGUE_GAIN, analogue_gain, 2);
    GST_RAW_SENSOR_SET (sensor, TEMPERATURE, temperature, 35);
    GST_RAW_SENSOR_SET (sensor, BLACK_LEVEL, black_level, 64);
    GST_RAW_SENSOR_SET (sensor, WHITE_LEVEL, white_level, 1000);
    GST_RAW_SENSOR_SET (sensor, OFFSET_X, offset_x, 16);
    GST_RAW_SENSOR_SET (sensor, BINNING, binning, 1);
    GST_RAW_SENSOR_SET (sensor, HFLIP, hflip, i > 2);
    GST_RAW_SENSOR_SET_STRING (sensor, SERIAL_NUMBER, serial_number, "0A1B");
    g_ptr_array_add (seeds, gst_raw_calibration_serialize (&calibration));
  }
}
