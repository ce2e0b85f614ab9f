/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's decoders, from wire buffers to finished frames, and on a
 * gigabyte of bytes that hold no frame. `--quick` leaves out the latter. */

#include "support/naneyewire.h"
#include "wire-bench.h"

#include <gst/rawsensor/wire/naneyelvds.h>
#include <gst/rawsensor/wire/seim.h>
#include <stdlib.h>
#include <string.h>

#define SEIM_BIT_RATE 75e6
#define SAMPLE_RATE 750e6

typedef struct {
  GstRawKernels kernels;
  guint8 *src;
  guint16 *dst;
} KernelJob;

static void
unpack_rows (gpointer data)
{
  KernelJob *job = data;

  for (gsize y = 0; y < BENCH_HEIGHT; y++)
    job->kernels.naneye.unpack_seim (job->dst + y * BENCH_WIDTH,
        job->src + y * BENCH_WIDTH * 3 / 2, 3, BENCH_WIDTH);
}

static void
find_edges (gpointer data)
{
  KernelJob *job = data;

  for (gsize y = 0; y < BENCH_HEIGHT; y++)
    job->kernels.naneye.find_edges ((guint32 *) job->dst,
        job->src + y * BENCH_WIDTH / 8, BENCH_WIDTH / 64, FALSE, 0);
}

static void
bench_kernels (void)
{
  KernelJob job = { .src = bench_alloc (BENCH_PIXELS * 2),
    .dst = bench_alloc (BENCH_PIXELS * 2) };

  for (GstRawCpuLevel level = 0; level < GST_RAW_CPU_N_LEVELS; level++) {
    GstRawCpuFlags flags = gst_raw_cpu_detect (level);

    if (level == GST_RAW_CPU_ORC || !(flags & GST_RAW_CPU_FLAG (level)))
      continue;
    gst_raw_kernels_init (&job.kernels, flags);
    bench_report ("unpack SEIM words", gst_raw_cpu_level_name (level),
        bench_run (unpack_rows, &job), 0);
    bench_report ("find edges, one sample for each pixel",
        gst_raw_cpu_level_name (level), bench_run (find_edges, &job), 0);
  }
  free (job.src);
  free (job.dst);
}

/* A `sampling` of NULL gives the symbols themselves. */
static void
bench_decoder (const gchar *name, TestLink link, gint flat,
    const TestSampling *sampling, gdouble rate, gdouble target)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  g_autofree guint16 *picture = test_naneye_picture_new (dice, flat);
  g_autoptr (GByteArray) line = g_byte_array_new ();
  g_autoptr (GBytes) bytes = NULL;
  Decoding job;

  test_line_add_frame (line, link, picture, TEST_PARTS_ALL);
  bytes = sampling ? test_line_sample (line, sampling, dice)
                   : test_line_pack (line);
  job.wire = gst_buffer_new_wrapped_bytes (bytes);
  job.depacketizer = gst_raw_depacketizer_new (link == TEST_SEIM
          ? gst_raw_seim_decoder_new ()
          : gst_raw_naneye_lvds_decoder_new (sampling ? 0 : 1),
      NULL);
  bench_report_at_least (name,
      link == TEST_SEIM || sampling ? best_level () : "c",
      g_bytes_get_size (bytes) * 8 / rate /
          bench_run (decode_frame, &job).seconds,
      "x real time", target);
  gst_raw_depacketizer_free (job.depacketizer);
  gst_buffer_unref (job.wire);
}

static void
bench_gigabytes (void)
{
  static const gchar *const decoders[] = { "SEIM", "half-bits", "oversampled" };

  for (guint i = 0; i < G_N_ELEMENTS (decoders); i++) {
    const guint8 zero = 0, training = i < 2 ? 0x55 : 0x0f;
    const struct {
      const gchar *name;
      const guint8 *pattern;
    } inputs[] = { { "noise", NULL }, { "zeros", &zero },
      { "training", &training } };

    for (guint k = 0; k < G_N_ELEMENTS (inputs); k++) {
      g_autofree gchar *name =
          g_strdup_printf ("%s as %s", inputs[k].name, decoders[i]);

      bench_gigabyte (name,
          i == 0 ? gst_raw_seim_decoder_new ()
                 : gst_raw_naneye_lvds_decoder_new (i == 1),
          inputs[k].pattern, 1);
    }
  }
}

int
main (int argc, char **argv)
{
  /* The most edges: the fastest clock, of 75 MHz, and a black picture. */
  const TestSampling fastest = { SAMPLE_RATE / 150e6, .edge_jitter = 0.2 };
  const TestSampling usual = { SAMPLE_RATE / 62.2e6, .edge_jitter = 0.2 };

  gst_init (&argc, &argv);
  bench_kernels ();
  bench_decoder ("SEIM at 75 Mbit/s", TEST_SEIM, -1, NULL, SEIM_BIT_RATE, 100);
  bench_decoder ("SEIM at 75 Mbit/s, flat at 341", TEST_SEIM, 341, NULL,
      SEIM_BIT_RATE, 100);
  bench_decoder ("Manchester half-bits at 75 Mbit/s", TEST_LVDS, -1, NULL,
      2 * SEIM_BIT_RATE, 0);
  bench_decoder ("Manchester at 750 MS/s, 75 Mbit/s", TEST_LVDS, -1, &fastest,
      SAMPLE_RATE, 2);
  bench_decoder ("Manchester at 750 MS/s, 75 Mbit/s, black", TEST_LVDS, 0,
      &fastest, SAMPLE_RATE, 2);
  bench_decoder ("Manchester at 750 MS/s, 31 Mbit/s", TEST_LVDS, -1, &usual,
      SAMPLE_RATE, 2);
  if (argc < 2 || strcmp (argv[1], "--quick") != 0)
    bench_gigabytes ();
  return 0;
}
