/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's decoders, from wire buffers to finished frames, and on a
 * gigabyte of bytes that hold no frame. `--quick` leaves out the latter. */

#include "bench.h"
#include "support/naneyewire.h"

#include <gst/rawsensor/gstrawdepacketizer.h>
#include <gst/rawsensor/kernels/kernels.h>
#include <gst/rawsensor/wire/naneyelvds.h>
#include <gst/rawsensor/wire/seim.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SEIM_BIT_RATE 75e6
#define SAMPLE_RATE 750e6
#define MEBIBYTE (1 << 20)
#define PARTS 8 /* of the gigabyte */

typedef struct {
  GstRawDepacketizer *depacketizer;
  GstBuffer *wire;
} Decoding;

typedef struct {
  GstRawKernels kernels;
  guint8 *src;
  guint16 *dst;
} Unpacking;

static const gchar *
best_level (void)
{
  return gst_raw_cpu_level_name (g_bit_nth_msf (gst_raw_kernels ()->flags, -1));
}

static void
unpack_rows (gpointer data)
{
  Unpacking *job = data;

  for (gsize y = 0; y < BENCH_HEIGHT; y++)
    job->kernels.naneye.unpack_seim (job->dst + y * BENCH_WIDTH,
        job->src + y * BENCH_WIDTH * 3 / 2, 3, BENCH_WIDTH);
}

static void
bench_kernel (void)
{
  Unpacking job = { .src = bench_alloc (BENCH_PIXELS * 2),
    .dst = bench_alloc (BENCH_PIXELS * 2) };

  for (GstRawCpuLevel level = 0; level < GST_RAW_CPU_N_LEVELS; level++) {
    GstRawCpuFlags flags = gst_raw_cpu_detect (level);

    if (level == GST_RAW_CPU_ORC || !(flags & GST_RAW_CPU_FLAG (level)))
      continue;
    gst_raw_kernels_init (&job.kernels, flags);
    bench_report ("unpack SEIM words", gst_raw_cpu_level_name (level),
        bench_run (unpack_rows, &job), 0);
  }
  free (job.src);
  free (job.dst);
}

static void
decode_frame (gpointer data)
{
  Decoding *job = data;
  g_autoptr (GstBuffer) frame = NULL;

  gst_raw_depacketizer_push (job->depacketizer, gst_buffer_ref (job->wire));
  frame = gst_raw_depacketizer_pop (job->depacketizer, NULL);
  if (!frame || GST_BUFFER_FLAG_IS_SET (frame, GST_BUFFER_FLAG_CORRUPTED) ||
      gst_raw_depacketizer_pop (job->depacketizer, NULL))
    g_error ("The wire did not give one sound frame");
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
  bench_report_at_least (name, link == TEST_SEIM ? best_level () : "c",
      g_bytes_get_size (bytes) * 8 / rate /
          bench_run (decode_frame, &job).seconds,
      "x real time", target);
  gst_raw_depacketizer_free (job.depacketizer);
  gst_buffer_unref (job.wire);
}

static gsize
heap_in_use (void)
{
#if __GLIBC_PREREQ(2, 33)
  struct mallinfo2 info = mallinfo2 ();
#else
  struct mallinfo info = mallinfo ();
#endif

  return info.uordblks + info.hblkhd;
}

/* Processor time, so that other programs do not bend the line. */
static gdouble
feed_part (GstRawDepacketizer *depacketizer, GstBuffer *mebibyte)
{
  clock_t start = clock ();

  for (guint i = 0; i < 1024 / PARTS; i++) {
    gst_raw_depacketizer_push (depacketizer, gst_buffer_ref (mebibyte));
    if (gst_raw_depacketizer_pop (depacketizer, NULL))
      g_error ("A frame was found where there is none");
  }
  return (gdouble) (clock () - start) / CLOCKS_PER_SEC;
}

/* A `fill` of -1 is noise. */
static void
bench_gigabyte (const gchar *name, GstRawWireDecoder *decoder, gint fill)
{
  g_autoptr (GstRawDepacketizer) depacketizer =
      gst_raw_depacketizer_new (decoder, NULL);
  guint8 *bytes = bench_alloc (MEBIBYTE);
  g_autoptr (GstBuffer) mebibyte = gst_buffer_new_wrapped_full (
      0, bytes, MEBIBYTE, 0, MEBIBYTE, bytes, free);
  gdouble halves[2] = { 0 };
  gssize growth;
  gsize heap = 0;

  if (fill >= 0)
    memset (bytes, fill, MEBIBYTE);
  for (guint part = 0; part < PARTS; part++) {
    halves[2 * part / PARTS] += feed_part (depacketizer, mebibyte);
    if (part == 0)
      heap = heap_in_use ();
  }
  growth = heap_in_use () - heap;
  printf ("1 GiB of %-35s %7.2f s, second half %.2f x the first, heap %+zd "
          "bytes: %s\n",
      name, halves[0] + halves[1], halves[1] / halves[0], growth,
      halves[1] < 1.5 * halves[0] && growth < 4096 ? "met" : "MISSED");
}

static void
bench_gigabytes (void)
{
  static const gchar *const decoders[] = { "SEIM", "half-bits", "oversampled" };

  for (guint i = 0; i < G_N_ELEMENTS (decoders); i++) {
    const struct {
      const gchar *name;
      gint fill;
    } inputs[] = { { "noise", -1 }, { "zeros", 0 },
      { "training", i < 2 ? 0x55 : 0x0f } };

    for (guint k = 0; k < G_N_ELEMENTS (inputs); k++) {
      g_autofree gchar *name =
          g_strdup_printf ("%s as %s", inputs[k].name, decoders[i]);

      bench_gigabyte (name,
          i == 0 ? gst_raw_seim_decoder_new ()
                 : gst_raw_naneye_lvds_decoder_new (i == 1),
          inputs[k].fill);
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
  bench_kernel ();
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
