/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Flat-field correction of whole frames, through the code that rawflatfield
 * runs, at the CPU level that GST_RAW_CPU allows. */

#include "bench.h"

#include "correct/flat-field.h"
#include <gst/rawsensor/kernels/kernels.h>
#include <stdlib.h>

#define TARGET 2.0

typedef struct {
  const gchar *name;
  const gchar *format;
  gboolean dark;
  gboolean flat;
  gboolean in_place;
  gboolean row_noise;
} Case;

static const Case cases[] = {
  { "flat field, 12 bits", "grbg12le", TRUE, TRUE, TRUE },
  { "flat field, 16 bits", "GRAY16_LE", TRUE, TRUE, TRUE },
  { "flat field, 8 bits", "GRAY8", TRUE, TRUE, TRUE },
  { "flat field, dark alone", "grbg12le", TRUE, FALSE, TRUE },
  { "flat field, flat alone", "grbg12le", FALSE, TRUE, TRUE },
  { "flat field, into another buffer", "grbg12le", TRUE, TRUE, FALSE },
  { "flat field and row noise", "grbg12le", TRUE, TRUE, TRUE, TRUE },
};

typedef struct {
  GstRawChain *chain;
  GstRawFlatField *corrector;
  GstRawFrame in;
  GstRawFrame out;
  gboolean row_noise;
} Job;

static GstRawCalibration *
make_calibration (GstRawCalibrationKind kind, const GstRawInfo *info,
    gint least, gint most)
{
  GstRawCalibration *calibration = g_new0 (GstRawCalibration, 1);
  g_autoptr (GRand) rand = g_rand_new_with_seed (kind);

  calibration->kind = kind;
  calibration->info = *info;
  calibration->levels = g_new (guint16, BENCH_PIXELS);
  GST_RAW_SENSOR_SET (&calibration->sensor, BLACK_LEVEL, black_level, 8);
  for (gsize i = 0; i < BENCH_PIXELS; i++)
    calibration->levels[i] = g_rand_int_range (rand, least, most);
  return calibration;
}

static void
correct (gpointer data)
{
  Job *job = data;
  GstRawFrame frame = job->in;

  gst_raw_chain_begin (job->chain, &frame);
  if (!gst_raw_flat_field_plan (job->corrector, &frame, job->row_noise,
          job->chain, NULL) ||
      !gst_raw_chain_run_to_frame (job->chain, &job->out, NULL))
    g_error ("the correction failed");
}

static void
run_case (const Case *bench)
{
  Job job = { gst_raw_chain_new (), .row_noise = bench->row_noise };
  GstRawInfo *info = &job.in.info;

  gst_raw_info_init_from_name (info, bench->format);
  gst_raw_info_set_size (info, BENCH_WIDTH, BENCH_HEIGHT, NULL);
  job.in.data = bench_alloc (BENCH_PIXELS * 2);
  job.out = job.in;
  if (!bench->in_place)
    job.out.data = bench_alloc (BENCH_PIXELS * 2);
  job.corrector = gst_raw_flat_field_new (bench->dark
          ? make_calibration (GST_RAW_CALIBRATION_DARK, info, 2000, 2200)
          : NULL,
      bench->flat
          ? make_calibration (GST_RAW_CALIBRATION_FLAT, info, 20000, 40000)
          : NULL,
      NULL);

  bench_report (bench->name,
      gst_raw_cpu_level_name (g_bit_nth_msf (gst_raw_kernels ()->flags, -1)),
      bench_run (correct, &job), bench->row_noise ? 0 : TARGET);

  gst_raw_chain_free (job.chain);
  gst_raw_flat_field_free (job.corrector);
  if (!bench->in_place)
    free (job.out.data);
  free (job.in.data);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    run_case (&cases[i]);
  return 0;
}
