/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The raw corrections, by rawisp and by the separate elements, fed from this
 * thread. It fails if an element did not do its work, or if a frame was
 * allocated while streaming.
 */

#include "bench.h"
#include "scene.h"
#include "support/image.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define ISP "rawisp name=first blc::level=64 stages=blc+dpc"
#define ELEMENTS \
  "rawunpack name=first ! rawblc level=64 ! rawdpc ! rawhistogram"
#define SINK \
  " ! fakesink name=last sync=false async=false enable-last-sample=false"

/* Far more than the caches hold, as when frames come from a long file. */
#define MANY_FRAMES 300

#define DOT_SPACING 12

typedef struct {
  const gchar *name;
  const gchar *elements;
  const gchar *format;
  void (*draw) (TestImage *image);
  gdouble target;
  guint n_frames; /* that differ, where it is more than one */
  gboolean reads_file; /* and times that too */
} Job;

typedef struct {
  GstPad *feed;
  GPtrArray *inputs;
  FILE *file; /* if set, each frame is read from it into the first input */
  guint n_pushed;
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

static FILE *
write_file (const GPtrArray *inputs)
{
  FILE *file = tmpfile ();

  for (guint i = 0; i < inputs->len; i++) {
    GstMapInfo map;

    gst_buffer_map (inputs->pdata[i], &map, GST_MAP_READ);
    if (!file || fwrite (map.data, map.size, 1, file) != 1)
      g_error ("there is no room for a temporary file");
    gst_buffer_unmap (inputs->pdata[i], &map);
  }
  /* Or the disk would be written while the job is timed. */
  if (fflush (file) != 0 || fsync (fileno (file)) != 0)
    g_error ("there is no room for a temporary file");
  return file;
}

static void
read_frame (FILE *file, guint index, GstBuffer *to)
{
  GstMapInfo map;

  if (!gst_buffer_map (to, &map, GST_MAP_WRITE) ||
      pread (fileno (file), map.data, map.size, (off_t) index * map.size) !=
          (gssize) map.size)
    g_error ("cannot read a frame from the file");
  gst_buffer_unmap (to, &map);
}

static void
push_frame (gpointer data)
{
  Run *run = data;
  guint index = run->n_pushed++ % run->inputs->len;
  GstBuffer *input = run->inputs->pdata[run->file ? 0 : index];

  if (run->file)
    read_frame (run->file, index, input);
  if (gst_pad_push (run->feed, gst_buffer_ref (input)) != GST_FLOW_OK)
    g_error ("the chain refused a frame");
}

static void
make_scene (TestImage *image)
{
  for (gsize i = 0; i < BENCH_PIXELS; i++)
    image->counts[i] = scene_count (i);
}

/* A projector's pattern on a dim scene: a spot of about three pixels across, of
 * any brightness, at a random place in each cell of a grid. */
static void
make_laser_dots (TestImage *image)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (gsize i = 0; i < BENCH_PIXELS; i++)
    image->counts[i] = SCENE_BLACK + scene_count (i) / 8;
  for (guint top = 0; top + DOT_SPACING <= BENCH_HEIGHT; top += DOT_SPACING) {
    for (guint left = 0; left + DOT_SPACING <= BENCH_WIDTH;
         left += DOT_SPACING) {
      gdouble cx = g_rand_double_range (rand, 2, DOT_SPACING - 3);
      gdouble cy = g_rand_double_range (rand, 2, DOT_SPACING - 3);
      gdouble peak = g_rand_double_range (rand, 800, 3500);

      for (guint y = 0; y < DOT_SPACING; y++) {
        for (guint x = 0; x < DOT_SPACING; x++)
          TEST_COUNT (image, left + x, top + y) +=
              peak * exp (-(pow (x - cx, 2) + pow (y - cy, 2)) / 2);
      }
    }
  }
}

static void
make_row_noise (TestImage *image)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  make_scene (image);
  for (guint y = 0; y < BENCH_HEIGHT; y++) {
    guint offset = g_rand_int_range (rand, 0, 48);

    for (guint x = 0; x < BENCH_WIDTH; x++)
      TEST_COUNT (image, x, y) += offset;
  }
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
        (const guint8 *) file + y % 1080 * 2400, NULL, BENCH_WIDTH, 2);
    for (guint x = 0; x < BENCH_WIDTH; x++)
      row[x] -= MIN (row[x], 4 * 64 - SCENE_BLACK);
  }
}

/* The histogram must be that of the output. With `clean`, the picture before
 * the defects were added, nearly all good pixels must be exact and defects
 * gone. */
static void
check_output (GstBuffer *buffer, const GstRawInfo *packed, const guint16 *clean,
    gboolean has_histogram)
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
  if (has_histogram &&
      (!gst_raw_histogram_meta_get (buffer, &histogram) ||
          gst_buffer_memcmp (histogram.bins, 0, bins, sizeof (bins)) != 0))
    g_error ("the histogram is wrong");
}

static GstElement *
start_pipeline (Run *run, const gchar *elements, const GstRawInfo *info)
{
  g_autofree gchar *text = g_strconcat (elements, SINK, NULL);
  GstElement *pipeline =
      gst_parse_launch_full (text, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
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

/* Leaves the picture without its defects in `image`. */
static GPtrArray *
make_inputs (TestImage *image, const Job *job)
{
  GPtrArray *inputs =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);

  job->draw (image);
  for (gsize i = 0; i < BENCH_PIXELS; i += SCENE_DEFECT_STEP)
    image->counts[i] = scene_defect (i);
  g_ptr_array_add (inputs, test_image_to_buffer (image));
  job->draw (image);

  /* Rolled by rows, so that no branch predictor knows where the defects are. */
  for (guint i = 1; i < job->n_frames; i++) {
    gsize size = gst_raw_info_size (&image->info);
    gsize cut = image->info.stride * 4 * i;
    guint8 *data = g_malloc (size);

    gst_buffer_extract (inputs->pdata[0], cut, data, size - cut);
    gst_buffer_extract (inputs->pdata[0], 0, data + size - cut, cut);
    g_ptr_array_add (inputs, gst_buffer_new_wrapped (data, size));
  }
  return inputs;
}

/* With `n_pushes`, it times nothing. */
static void
measure (const Job *job, guint n_pushes)
{
  g_autoptr (TestImage) image =
      test_image_new (job->format, BENCH_WIDTH, BENCH_HEIGHT);
  g_autoptr (GstPad) feed =
      gst_object_ref_sink (gst_pad_new ("feed", GST_PAD_SRC));
  g_autoptr (GPtrArray) inputs = make_inputs (image, job);
  Run run = { feed, inputs, job->reads_file ? write_file (inputs) : NULL };
  g_autoptr (GstElement) pipeline =
      start_pipeline (&run, job->elements, &image->info);
  gboolean is_exact = job->draw == make_scene || job->draw == make_photograph;
  BenchResult result = { 0 };

  for (guint i = 0; i < n_pushes; i++)
    push_frame (&run);
  if (n_pushes == 0)
    result = bench_run (push_frame, &run);

  run.keeps_output = TRUE;
  run.n_pushed = 0;
  push_frame (&run);
  check_output (run.output, &image->info, is_exact ? image->counts : NULL,
      strstr (job->elements, "histogram") != NULL);
  gst_buffer_unref (run.output);
  if (run.n_allocations != 1)
    g_error ("%u frames were allocated", run.n_allocations);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (run.file)
    fclose (run.file);
  if (n_pushes == 0)
    bench_report (job->name,
        gst_raw_cpu_level_name (g_bit_nth_msf (gst_raw_kernels ()->flags, -1)),
        result, job->target);
}

static const Job jobs[] = {
  { "rawisp, black level and defects", ISP, "GRAY12m", make_scene, 1.5 },
  { "rawisp with histogram, mono scene", ISP "+histogram", "GRAY12m",
      make_scene, 3 },
  { "rawisp with histogram, Bayer scene", ISP "+histogram", "bggr12m",
      make_scene, 3 },
  { "rawisp with histogram, photograph", ISP "+histogram", "bggr12m",
      make_photograph, 3 },
  { "rawisp with histogram, 300 frames", ISP "+histogram", "GRAY12m",
      make_scene, 4.5, MANY_FRAMES },
  { "rawisp with histogram, 300 read from a file", ISP "+histogram", "GRAY12m",
      make_scene, 4.5, MANY_FRAMES, TRUE },
  { "rawisp with histogram, laser dots", ISP "+histogram", "GRAY12m",
      make_laser_dots, 4 },
  { "rawisp with histogram, noise (worst case)", ISP "+histogram", "GRAY12m",
      make_noise },
  { "rawisp, row noise",
      "rawisp name=first stages=flatfield flatfield::row-noise=true", "GRAY12m",
      make_row_noise, 5 },
  { "four elements, mono scene", ELEMENTS, "GRAY12m", make_scene, 6 },
  { "four elements, Bayer scene", ELEMENTS, "bggr12m", make_scene, 6 },
  { "four elements, photograph", ELEMENTS, "bggr12m", make_photograph, 6 },
  { "four elements, noise (worst case)", ELEMENTS, "GRAY12m", make_noise },
};

/* bench-chain [PART-OF-A-NAME [FRAMES]]. With FRAMES it only runs that many,
 * for a profiler. */
int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (jobs); i++) {
    if ((argc < 2 || strstr (jobs[i].name, argv[1])) &&
        (jobs[i].draw != make_photograph || g_getenv ("RAW_SAMPLES")))
      measure (&jobs[i], argc > 2 ? g_ascii_strtoull (argv[2], NULL, 10) : 0);
  }
  return EXIT_SUCCESS;
}
