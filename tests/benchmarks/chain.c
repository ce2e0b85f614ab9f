/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawunpack ! rawblc ! rawdpc ! rawhistogram, fed from this thread. It fails if
 * an element did not do its work, or if a frame was allocated while streaming.
 */

#include "scene.h"
#include "support/image.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <stdlib.h>

#define TARGET 6.0
#define CHAIN \
  "rawunpack name=first ! rawblc level=64 ! rawdpc ! rawhistogram ! fakesink " \
  "name=last sync=false async=false enable-last-sample=false"

typedef struct {
  GstPad *feed;
  GstBuffer *input;
  guint n_allocations;
  gboolean keeps_output;
  GstBuffer *output;
} Run;

static GstPadProbeReturn
watch_output (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  GstMiniObject *memory = GST_MINI_OBJECT (gst_buffer_peek_memory (buffer, 0));
  GQuark mark = g_quark_from_static_string ("seen");

  if (!gst_mini_object_get_qdata (memory, mark)) {
    gst_mini_object_set_qdata (memory, mark, run, NULL);
    run->n_allocations++;
  }
  if (run->keeps_output)
    run->output = gst_buffer_ref (buffer);
  return GST_PAD_PROBE_OK;
}

static void
push_frame (gpointer data)
{
  Run *run = data;

  if (gst_pad_push (run->feed, gst_buffer_ref (run->input)) != GST_FLOW_OK)
    g_error ("the chain refused a frame");
}

static void
make_scene (TestImage *image)
{
  for (gsize i = 0; i < BENCH_PIXELS; i++)
    image->counts[i] = scene_count (i);
}

static void
make_noise (TestImage *image)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (gsize i = 0; i < BENCH_PIXELS; i++)
    image->counts[i] = g_rand_int_range (rand, 0, 4096);
}

/* The real 10-bit frame, repeated downwards, with its black at SCENE_BLACK. */
static void
make_photograph (TestImage *image)
{
  g_autofree gchar *path = g_build_filename (g_getenv ("RAW_SAMPLES"), "raw10",
      "imx219_1920x1080_bggr10m.raw", NULL);
  g_autofree gchar *file = NULL;
  gsize size;

  if (!g_file_get_contents (path, &file, &size, NULL) || size < 2400 * 1080)
    g_error ("cannot read %s", path);
  for (guint y = 0; y < BENCH_HEIGHT; y++) {
    guint16 *row = &TEST_COUNT (image, 0, y);

    gst_raw_kernels ()->correction.unpack[GST_RAW_UNPACK_10M](row,
        (const guint8 *) file + y % 1080 * 2400, BENCH_WIDTH, 2);
    for (guint x = 0; x < BENCH_WIDTH; x++)
      row[x] -= MIN (row[x], 4 * 64 - SCENE_BLACK);
  }
}

/* The histogram must be that of the output. With `clean`, the picture before
 * the defects were added, nearly all good pixels must be exact and defects
 * gone. */
static void
check_output (GstBuffer *buffer, const GstRawInfo *packed, const guint16 *clean)
{
  guint32 bins[32] = { 0 };
  gsize n_wrong = 0, n_far_off = 0;
  GstRawHistogram histogram;
  GstRawFrame frame;
  GstRawInfo info;

  gst_raw_info_to_unpacked (packed, &info);
  if (!gst_raw_frame_init (&frame, &info, buffer, NULL) ||
      !gst_raw_frame_map (&frame, GST_MAP_READ, NULL))
    g_error ("the output is no frame");
  for (gsize i = 0; i < BENCH_PIXELS; i++) {
    gint count =
        gst_raw_frame_get_count (&frame, i % BENCH_WIDTH, i / BENCH_WIDTH);
    gint error = clean ? count - MAX (clean[i] - SCENE_BLACK, 0) : 0;

    n_wrong += i % SCENE_DEFECT_STEP != 0 && error != 0;
    n_far_off += i % SCENE_DEFECT_STEP == 0 && ABS (error) > 512;
    bins[count / 128]++;
  }
  gst_raw_frame_unmap (&frame);
  if (n_wrong > BENCH_PIXELS / 10000 ||
      n_far_off > BENCH_PIXELS / SCENE_DEFECT_STEP / 20)
    g_error ("%zu good pixels changed, and %zu defects are left", n_wrong,
        n_far_off);
  if (!gst_raw_histogram_meta_get (buffer, &histogram) ||
      gst_buffer_memcmp (histogram.bins, 0, bins, sizeof (bins)) != 0)
    g_error ("the histogram is wrong");
}

static GstElement *
start_pipeline (Run *run, const GstRawInfo *info)
{
  GstElement *pipeline =
      gst_parse_launch_full (CHAIN, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  g_autoptr (GstElement) first = NULL, last = NULL;
  g_autoptr (GstCaps) caps = gst_raw_info_to_caps (info);
  GstSegment segment;

  if (!pipeline)
    g_error ("the elements are missing: set GST_PLUGIN_PATH");
  first = gst_bin_get_by_name (GST_BIN (pipeline), "first");
  last = gst_bin_get_by_name (GST_BIN (pipeline), "last");
  gst_pad_add_probe (last->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      watch_output, run, NULL);
  gst_pad_link_full (run->feed, first->sinkpads->data,
      GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active (run->feed, TRUE);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (run->feed, gst_event_new_stream_start ("bench"));
  gst_pad_push_event (run->feed, gst_event_new_caps (caps));
  gst_pad_push_event (run->feed, gst_event_new_segment (&segment));
  return pipeline;
}

static GstBuffer *
make_input (TestImage *image, void (*draw) (TestImage *))
{
  GstBuffer *input;

  draw (image);
  for (gsize i = 0; i < BENCH_PIXELS; i += SCENE_DEFECT_STEP)
    image->counts[i] = scene_defect (i);
  input = test_image_to_buffer (image);
  draw (image);
  return input;
}

static void
measure (const gchar *name, const gchar *format, void (*draw) (TestImage *))
{
  g_autoptr (TestImage) image =
      test_image_new (format, BENCH_WIDTH, BENCH_HEIGHT);
  g_autoptr (GstPad) feed =
      gst_object_ref_sink (gst_pad_new ("feed", GST_PAD_SRC));
  g_autoptr (GstBuffer) input = make_input (image, draw);
  Run run = { feed, input };
  g_autoptr (GstElement) pipeline = start_pipeline (&run, &image->info);
  BenchResult result = bench_run (push_frame, &run);
  gboolean is_picture = draw != make_noise;

  run.keeps_output = TRUE;
  push_frame (&run);
  check_output (run.output, &image->info, is_picture ? image->counts : NULL);
  gst_buffer_unref (run.output);
  if (run.n_allocations != 1)
    g_error ("%u frames were allocated", run.n_allocations);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  bench_report (name,
      gst_raw_cpu_level_name (g_bit_nth_msf (gst_raw_kernels ()->flags, -1)),
      result, is_picture ? TARGET : 0);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  measure ("RAW12 chain, mono scene", "GRAY12m", make_scene);
  measure ("RAW12 chain, Bayer scene", "bggr12m", make_scene);
  if (g_getenv ("RAW_SAMPLES"))
    measure ("RAW12 chain, Bayer photograph", "bggr12m", make_photograph);
  measure ("RAW12 chain, full-range noise (worst case)", "GRAY12m", make_noise);
  return EXIT_SUCCESS;
}
