/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The CSI-2 and Mira030 LVDS decoders, from wire buffers to finished frames,
 * and on a gigabyte of bytes that hold no frame. `--quick` leaves out the
 * latter. */

#include "support/mirawire.h"
#include "wire-bench.h"

#include <gst/rawsensor/wire/csi2.h>
#include <gst/rawsensor/wire/miralvds.h>
#include <stdlib.h>
#include <string.h>

#define MIRA220_BIT_RATE 3e9
#define MIRA030_FRAME_RATE 180
#define MIRA030_WIDTH 640
#define MIRA030_HEIGHT 480

/* A line of 832 clocks fills the time of a frame at 72 MHz. */
#define MIRA030_BLANKING (832 - MIRA030_WIDTH)

typedef struct {
  GstRawKernels kernels;
  guint8 *src;
  guint16 *dst;
} KernelJob;

static void
check_rows (gpointer data)
{
  const gsize size = BENCH_WIDTH * 3 / 2;
  KernelJob *job = data;

  for (gsize y = 0; y < BENCH_HEIGHT; y++)
    job->dst[y] = job->kernels.mira.crc (GST_RAW_CSI2_CRC_START,
        job->src + y * size, size);
}

static void
extract_rows (gpointer data)
{
  const GstRawLvdsWords words = { .first_bit = 3, .depth = 10 };
  KernelJob *job = data;

  for (gsize y = 0; y < BENCH_HEIGHT; y++)
    job->kernels.mira.extract_words (job->dst + y * BENCH_WIDTH,
        job->src + y * BENCH_WIDTH * 10 / 8, BENCH_WIDTH, &words);
}

static void
bench_kernel (const gchar *name, BenchFunc func)
{
  KernelJob job = { .src = bench_alloc (BENCH_PIXELS * 2),
    .dst = bench_alloc (BENCH_PIXELS * 2) };

  for (GstRawCpuLevel level = 0; level < GST_RAW_CPU_N_LEVELS; level++) {
    GstRawCpuFlags flags = gst_raw_cpu_detect (level);

    if (level == GST_RAW_CPU_ORC || !(flags & GST_RAW_CPU_FLAG (level)))
      continue;
    gst_raw_kernels_init (&job.kernels, flags);
    bench_report (name, gst_raw_cpu_level_name (level), bench_run (func, &job),
        0);
  }
  free (job.src);
  free (job.dst);
}

/* Takes both. Returns the seconds for one frame. */
static gdouble
time_decoder (GstRawWireDecoder *decoder, GByteArray *wire)
{
  g_autoptr (GBytes) bytes = g_byte_array_free_to_bytes (wire);
  Decoding job = { gst_raw_depacketizer_new (decoder, NULL),
    gst_buffer_new_wrapped_bytes (bytes) };
  gdouble seconds = bench_run (decode_frame, &job).seconds;

  gst_raw_depacketizer_free (job.depacketizer);
  gst_buffer_unref (job.wire);
  return seconds;
}

static void
bench_csi2 (guint depth, gboolean line_numbers)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  g_autofree TestPicture *picture =
      test_picture_new (dice, BENCH_WIDTH, BENCH_HEIGHT, depth);
  g_autofree gchar *name = g_strdup_printf ("CSI-2 RAW%u at 3 Gbit/s%s", depth,
      line_numbers ? ", line numbers" : "");
  GByteArray *wire = g_byte_array_new ();
  gdouble wire_seconds;

  test_csi2_add_frame (wire, picture,
      (GstAmsCsi2Frame){ .frame_number = 1, .line_numbers = line_numbers });
  wire_seconds = wire->len * 8.0 / MIRA220_BIT_RATE;
  bench_report_at_least (name, best_level (),
      wire_seconds / time_decoder (gst_raw_csi2_decoder_new (NULL), wire),
      "x real time", 10);
}

static void
bench_lvds (guint depth, guint lanes, gboolean lsb_first, gboolean merges_bits)
{
  const GstRawMiraLvdsOptions options = { .height = MIRA030_HEIGHT };
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  g_autofree TestPicture *picture =
      test_picture_new (dice, MIRA030_WIDTH, MIRA030_HEIGHT, depth);
  g_autofree gchar *name =
      g_strdup_printf ("LVDS at 180 fps, %u x %u bits%s%s", lanes, depth,
          lsb_first ? ", LSB first" : "", merges_bits ? ", bit merge" : "");
  GByteArray *wire = g_byte_array_new ();

  test_lvds_add_frame (wire, picture,
      (GstAmsLvdsFrame){ .lanes = lanes,
          .lsb_first = lsb_first,
          .blanking = MIRA030_BLANKING / lanes });
  if (merges_bits)
    test_lvds_merge_bits (wire, depth);
  test_wire_splice_bits (wire, 0, 0, 3, 0, NULL);
  bench_report_at_least (name, best_level (),
      1 / time_decoder (gst_raw_mira_lvds_decoder_new (&options), wire) /
          MIRA030_FRAME_RATE,
      "x real time", 10);
}

static void
bench_gigabytes (void)
{
  static const struct {
    const gchar *name;
    gboolean is_csi2;
    gsize size; /* 0 for noise */
    guint8 pattern[8];
  } inputs[] = {
    { "noise as CSI-2", TRUE },
    { "zeros as CSI-2", TRUE, 1, { 0 } },
    { "training as CSI-2", TRUE, 1, { 0x55 } },
    { "frame starts as CSI-2", TRUE, 4, { 0x00, 0x01, 0x00, 0x1A } },
    { "huge headers as CSI-2", TRUE, 4, { 0x2A, 0xFF, 0xFF, 0x2A } },
    { "noise as LVDS", FALSE },
    { "zeros as LVDS", FALSE, 1, { 0 } },
    { "dummy words as LVDS", FALSE, 5, { 0x04, 0x08, 0x00, 0x40, 0x80 } },
    { "SAVs as LVDS", FALSE, 4, { 0xFF, 0x00, 0x00, 0x80 } },
    { "EAVs as LVDS", FALSE, 4, { 0xFF, 0x00, 0x00, 0x9D } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (inputs); i++)
    bench_gigabyte (inputs[i].name,
        inputs[i].is_csi2 ? gst_raw_csi2_decoder_new (NULL)
                          : gst_raw_mira_lvds_decoder_new (NULL),
        inputs[i].size > 0 ? inputs[i].pattern : NULL, inputs[i].size);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  gst_raw_meta_register ();
  bench_kernel ("CRC of RAW12 rows", check_rows);
  bench_kernel ("extract 10-bit LVDS words", extract_rows);
  for (guint depth = 8; depth <= 12; depth += 2)
    bench_csi2 (depth, FALSE);
  bench_csi2 (12, TRUE);
  for (guint depth = 8; depth <= 12; depth += 2) {
    bench_lvds (depth, 1, FALSE, FALSE);
    bench_lvds (depth, 2, TRUE, FALSE);
    bench_lvds (depth, 2, FALSE, TRUE);
  }
  if (argc < 2 || strcmp (argv[1], "--quick") != 0)
    bench_gigabytes ();
  return 0;
}
