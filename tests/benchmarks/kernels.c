/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The correction kernels over whole frames, at each level. GST_RAW_CPU is read
 * once, so each level gets a process of its own. */

#include "bench.h"
#include "scene.h"

#include "correct/black-level.h"
#include "correct/defect-repair.h"
#include "correct/histogram.h"
#include <gst/rawsensor/gstrawunpack.h>
#include <gst/rawsensor/kernels/kernels.h>
#include <stdlib.h>

#define UNPACK_TARGET 1.2
#define BLACK_TARGET 1.2
#define DEFECT_TARGET 2.0
#define HISTOGRAM_TARGET 3.5

static GstRawFrame in, out;
static const gchar *level_name;
static gboolean is_best_level;

static GstRawBlackCorrector *black_corrector;
static GstRawChain *chain;
static GstRawStatistics *statistics;

static void
set_format (GstRawFrame *frame, GstRawPacking packing, guint depth)
{
  gst_raw_info_init (&frame->info, GST_RAW_MOSAIC_MONO, packing, depth);
  gst_raw_info_set_size (&frame->info, BENCH_WIDTH, BENCH_HEIGHT, NULL);
}

static void
measure (const gchar *name, BenchFunc func, gpointer data, gdouble target)
{
  bench_report (name, level_name, bench_run (func, data),
      is_best_level ? target : 0);
}

static void
unpack (gpointer data)
{
  gst_raw_frame_unpack (&out, &in);
}

static void
measure_unpacking (void)
{
  static const struct {
    const gchar *name;
    GstRawPacking packing;
    guint depth;
  } formats[] = {
    { "unpack RAW10 m", GST_RAW_PACKING_MIPI, 10 },
    { "unpack RAW12 m", GST_RAW_PACKING_MIPI, 12 },
    { "unpack RAW10 p", GST_RAW_PACKING_STREAM, 10 },
    { "unpack RAW12 p", GST_RAW_PACKING_STREAM, 12 },
    { "realign words", GST_RAW_PACKING_16, 12 },
    { "widen bytes", GST_RAW_PACKING_8, 8 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    set_format (&in, formats[i].packing, formats[i].depth);
    set_format (&out, GST_RAW_PACKING_16, formats[i].depth);
    measure (formats[i].name, unpack, NULL,
        gst_raw_info_is_packed (&in.info) ? UNPACK_TARGET : 0);
  }
  set_format (&in, GST_RAW_PACKING_16, 12);
  set_format (&out, GST_RAW_PACKING_8, 8);
  measure ("narrow words", unpack, NULL, 0);
  set_format (&out, GST_RAW_PACKING_16, 12);
}

static void
subtract (GstRawFrame frame, const GstRawBlackSettings *settings)
{
  gst_raw_chain_begin (chain, &frame);
  gst_raw_black_corrector_plan (black_corrector, &frame, settings, chain);
  gst_raw_chain_run_to_frame (chain, &out, NULL);
}

static void
subtract_into_copy (gpointer settings)
{
  subtract (in, settings);
}

static void
subtract_in_place (gpointer settings)
{
  subtract (out, settings);
}

static void
measure_black_level (void)
{
  GstRawBlackSettings settings = { .target = 16 };

  gst_raw_black_settings_set_levels (&settings, &in.info,
      (guint[]){ 64, 66, 67, 65 }, 4);
  measure ("black level, to another frame", subtract_into_copy, &settings,
      BLACK_TARGET);
  measure ("black level, in place", subtract_in_place, &settings, BLACK_TARGET);
  settings.rescale = TRUE;
  measure ("black level with rescale, in place", subtract_in_place, &settings,
      0);
}

static void
correct (const GstRawFrame *frame, const GstRawDefectSettings *settings)
{
  GstRawDefectCorrector corrector;

  gst_raw_chain_begin (chain, frame);
  gst_raw_defect_corrector_plan (&corrector, &frame->info, frame->info.depth,
      settings, chain);
  gst_raw_chain_run_to_frame (chain, &out, NULL);
}

/* Each call finds the defects that the last one repaired. */
static void
correct_scene (gpointer settings)
{
  for (gsize i = 0; i < BENCH_PIXELS; i += SCENE_DEFECT_STEP)
    ((guint16 *) out.data)[i] = scene_defect (i) << out.info.shift;
  correct (&out, settings);
}

static void
correct_noise (gpointer settings)
{
  correct (&in, settings);
}

static void
measure_defects (void)
{
  GstRawDefectSettings automatic = { .limit_low = GST_RAW_DEFECT_LIMIT_AUTO,
    .limit_high = GST_RAW_DEFECT_LIMIT_AUTO };
  GstRawDefectSettings fixed = { .limit_low = 1, .limit_high = 2 };

  for (gsize i = 0; i < BENCH_PIXELS; i++)
    ((guint16 *) out.data)[i] = scene_count (i) << out.info.shift;
  measure ("defects, 0.05 %, default limits", correct_scene, &automatic,
      DEFECT_TARGET);
  measure ("defects, 0.05 %, the chip's limits", correct_scene, &fixed,
      DEFECT_TARGET);
  measure ("defects in every block (noise), with a copy", correct_noise,
      &automatic, 0);
}

static void
count_pixels (gpointer n_bins)
{
  static const GstRawSampling all = { .width = BENCH_WIDTH,
    .height = BENCH_HEIGHT };

  gst_raw_chain_begin (chain, &in);
  gst_raw_statistics_plan (statistics, &in, &all, GPOINTER_TO_UINT (n_bins),
      chain);
  gst_raw_chain_run_in_place (chain, NULL);
}

static void
measure_histograms (void)
{
  measure ("histogram, 32 bins, noise", count_pixels, GUINT_TO_POINTER (32),
      HISTOGRAM_TARGET);
  measure ("histogram, 4096 bins, noise", count_pixels, GUINT_TO_POINTER (4096),
      HISTOGRAM_TARGET);
  for (gsize i = 0; i < BENCH_PIXELS; i++)
    ((guint16 *) in.data)[i] = 4095 << in.info.shift;
  measure ("histogram, 32 bins, flat white", count_pixels,
      GUINT_TO_POINTER (32), HISTOGRAM_TARGET);
  measure ("histogram, 4096 bins, flat white", count_pixels,
      GUINT_TO_POINTER (4096), HISTOGRAM_TARGET);
}

static void
measure_level (void)
{
  GstRawCpuFlags flags = gst_raw_kernels ()->flags;

  level_name = gst_raw_cpu_level_name (g_bit_nth_msf (flags, -1));
  is_best_level = flags == gst_raw_cpu_detect (GST_RAW_CPU_N_LEVELS - 1);
  in.data = bench_alloc (2 * BENCH_PIXELS);
  out.data = bench_alloc (2 * BENCH_PIXELS);
  black_corrector = gst_raw_black_corrector_new ();
  chain = gst_raw_chain_new ();
  statistics = gst_raw_statistics_new ();

  measure_unpacking ();
  measure_black_level ();
  measure_defects ();
  measure_histograms ();

  gst_raw_statistics_free (statistics);
  gst_raw_chain_free (chain);
  gst_raw_black_corrector_free (black_corrector);
  free (out.data);
  free (in.data);
}

int
main (int argc, char **argv)
{
  if (g_getenv ("GST_RAW_CPU")) {
    measure_level ();
    return EXIT_SUCCESS;
  }
  for (GstRawCpuLevel level = 0; level < GST_RAW_CPU_N_LEVELS; level++) {
    gint status;

    if (!(gst_raw_cpu_detect (level) & GST_RAW_CPU_FLAG (level)))
      continue;
    g_setenv ("GST_RAW_CPU", gst_raw_cpu_level_name (level), TRUE);
    if (!g_spawn_sync (NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL,
            NULL, &status, NULL) ||
        status != 0)
      return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
