/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Times rawisp's and rawdevelop's pictures, the latter beside bayer2rgb and
 * OpenCV, and fails if those differ. GST_RAW_CPU chooses the level. An argument
 * chooses the rows whose names contain it, for profiling. */

#include "bench.h"
#include "opencv.h"

#include <gst/check/gstharness.h>
#include <gst/rawsensor/gstrawframe.h>
#include <gst/rawsensor/kernels/kernels.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PLAIN "rawdevelop method=bilinear gamma=1 awb-enable=false"
#define RAWISP "rawisp stages=blc+dpc+develop"
#define MATRIX "color-matrix=\"<1.6,-0.4,-0.2,-0.3,1.5,-0.2,0.0,-0.6,1.6>\""

#define BLACK_12_BIT 168
#define BILINEAR_TARGET_AVX2 4.2
#define BILINEAR_TARGET_AVX512 3
#define TWO_THREADS_TARGET 1.6
#define SIDE_BY_SIDE_FRAMES 4

/* The peers fill the outermost pixels in ways of their own. */
#define BORDER 2

typedef struct {
  GstHarness *harness;
  GstBuffer *in, *out;
  BenchResult result;
} Run;

static const gchar *level, *chosen_rows = "";
static gboolean pictures_differ;

/* Tinted waves with some noise, from 0 to 1. */
static gdouble
scene (const GstRawInfo *info, GRand *rand, guint x, guint y)
{
  gchar color = gst_raw_info_color_at (info, x, y);
  gdouble tint = color == 'G' ? 0.9 : color == 'I' ? 0.1 : 0.55;

  return tint * (0.55 + 0.4 * sin (x / 23.0 + color) * cos (y / 31.0)) +
      0.01 * g_rand_double (rand);
}

static GstBuffer *
make_frame (const GstRawInfo *info)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  gsize size = gst_raw_info_size (info);
  guint8 *data = bench_alloc (size);
  GstBuffer *buffer =
      gst_buffer_new_wrapped_full (0, data, size, 0, size, data, free);

  for (gsize i = 0; i < BENCH_PIXELS; i++) {
    guint count = gst_raw_info_full_scale (info) *
        scene (info, rand, i % BENCH_WIDTH, i / BENCH_WIDTH);

    if (info->packing == GST_RAW_PACKING_8) {
      data[i] = count;
    } else if (info->packing == GST_RAW_PACKING_16) {
      ((guint16 *) data)[i] = count;
    } else {
      guint8 *group = data + i / 2 * 3;

      count += BLACK_12_BIT;
      group[i % 2] = count >> 4;
      group[2] = i % 2 ? group[2] | count << 4 : count & 0xF;
    }
  }
  /* As from a source, so that rawblc has work to do. */
  if (gst_raw_info_is_packed (info))
    gst_raw_sensor_meta_set (buffer,
        &(GstRawSensorValues){ .known = GST_RAW_FIELD_BLACK_LEVEL,
            .black_level = BLACK_12_BIT });
  return buffer;
}

static void
push_frame (gpointer data)
{
  Run *run = data;

  gst_clear_buffer (&run->out);
  if (gst_harness_push (run->harness, gst_buffer_ref (run->in)) != GST_FLOW_OK)
    g_error ("The pipeline refused a frame.");
  run->out = gst_harness_pull (run->harness);
}

static Run
start_elements (const gchar *elements, const gchar *from, const gchar *to)
{
  g_autofree gchar *caps = g_strconcat ("video/x-raw,format=", to, NULL);
  Run run = { gst_harness_new_parse (elements) };
  GstRawInfo info;

  gst_raw_info_init_from_name (&info, from);
  gst_raw_info_set_size (&info, BENCH_WIDTH, BENCH_HEIGHT, NULL);
  info.fps_n = 90;
  run.in = make_frame (&info);
  gst_harness_set_caps (run.harness, gst_raw_info_to_caps (&info),
      gst_caps_from_string (caps));
  return run;
}

static Run
time_elements (const gchar *name, const gchar *elements, const gchar *from,
    const gchar *to, gdouble target)
{
  Run run = start_elements (elements, from, to);

  run.result = bench_run (push_frame, &run);
  bench_report (name, g_str_has_prefix (elements, "raw") ? level : "",
      run.result, target);
  return run;
}

static void
run_clear (Run *run)
{
  gst_buffer_unref (run->in);
  gst_buffer_unref (run->out);
  gst_harness_teardown (run->harness);
}

static void
time_alone (const gchar *name, const gchar *elements, const gchar *from,
    const gchar *to, gdouble target)
{
  Run run;

  if (!strstr (name, chosen_rows))
    return;
  run = time_elements (name, elements, from, to, target);
  run_clear (&run);
}

typedef struct {
  gpointer pixels;
  guint channels; /* blue, green and red first */
  guint depth;
  BenchJob job;
} Peer;

/* In the peer's counts. Ours are full range. */
static gdouble
largest_difference (GstBuffer *ours, const Peer *peer)
{
  guint sample_bytes = peer->depth > 8 ? 2 : 1;
  guint channels = gst_buffer_get_size (ours) / BENCH_PIXELS / sample_bytes;
  gdouble largest = 0, scale = ((1 << peer->depth) - 1) / 65535.0;
  GstMapInfo map;

  gst_buffer_map (ours, &map, GST_MAP_READ);
  for (gsize y = BORDER; y < BENCH_HEIGHT - BORDER; y++) {
    for (gsize i = BORDER * 3; i < (BENCH_WIDTH - BORDER) * 3; i++) {
      gsize pixel = y * BENCH_WIDTH + i / 3;
      gsize a = pixel * channels + i % 3, b = pixel * peer->channels + i % 3;
      gdouble difference = sample_bytes == 1
          ? map.data[a] - ((guint8 *) peer->pixels)[b]
          : ((guint16 *) map.data)[a] * scale - ((guint16 *) peer->pixels)[b];

      largest = MAX (largest, fabs (difference));
    }
  }
  gst_buffer_unmap (ours, &map);
  return largest;
}

static void
compare (Run *ours, const Peer *peer, gdouble tolerance)
{
  gdouble difference = largest_difference (ours->out, peer);
  BenchJob jobs[] = { { push_frame, ours }, peer->job };

  bench_time_by_turns (jobs, G_N_ELEMENTS (jobs));
  bench_report_at_least ("  rawdevelop's speed over it", level,
      jobs[1].seconds / jobs[0].seconds, "x", 1);
  printf ("  the pictures differ by %.2f counts at most: %s\n", difference,
      difference <= tolerance ? "they agree" : "THEY DISAGREE");
  pictures_differ |= difference > tolerance;
}

static void
compare_with_bayer2rgb (Run *ours)
{
  g_autoptr (GstElementFactory) factory =
      gst_element_factory_find ("bayer2rgb");
  g_autofree gpointer pixels = NULL;
  gsize size;
  Run run;

  if (!factory) {
    printf ("bayer2rgb: not installed\n");
    return;
  }
  run = time_elements ("bayer2rgb, 8 bits to BGRx", "bayer2rgb", "grbg", "BGRx",
      0);
  gst_buffer_extract_dup (run.out, 0, BENCH_PIXELS * 4, &pixels, &size);
  compare (ours, &(Peer){ pixels, 4, 8, { push_frame, &run } }, 1);
  run_clear (&run);
}

#ifdef HAVE_OPENCV
typedef struct {
  Peer peer;
  GstMapInfo in;
} OpenCvRun;

static void
call_opencv (gpointer data)
{
  OpenCvRun *run = data;

  opencv_demosaic (run->peer.pixels, run->peer.channels, run->in.data,
      run->peer.depth > 8 ? 2 : 1, BENCH_WIDTH, BENCH_HEIGHT);
}
#endif

static void
compare_with_opencv (Run *ours, const gchar *name, guint channels, guint depth)
{
#ifdef HAVE_OPENCV
  OpenCvRun run = { { bench_alloc (BENCH_PIXELS * 8), channels, depth } };

  gst_buffer_map (ours->in, &run.in, GST_MAP_READ);
  run.peer.job = (BenchJob){ call_opencv, &run };
  bench_report (name, "", bench_run (call_opencv, &run), 0);
  compare (ours, &run.peer, 1);
  gst_buffer_unmap (ours->in, &run.in);
  free (run.peer.pixels);
#else
  printf ("%s: built without OpenCV\n", name);
#endif
}

static void
time_bilinear (void)
{
  Run run = time_elements ("bilinear, 8 bits to BGRx", PLAIN, "grbg", "BGRx",
      g_str_equal (level, "avx512") ? BILINEAR_TARGET_AVX512
                                    : BILINEAR_TARGET_AVX2);

  compare_with_bayer2rgb (&run);
  compare_with_opencv (&run, "OpenCV, 8 bits to BGRA", 4, 8);
  run_clear (&run);

  run = time_elements ("bilinear, 8 bits to BGR", PLAIN, "grbg", "BGR", 0);
  compare_with_opencv (&run, "OpenCV, 8 bits to BGR", 3, 8);
  run_clear (&run);

  /* Three channels are OpenCV's faster form, and less to write than ours. */
  run = time_elements ("bilinear, 12 bits to BGRA64_LE", PLAIN, "grbg12le",
      "BGRA64_LE", 0);
  compare_with_opencv (&run, "OpenCV, 12 bits to 16-bit BGR", 3, 12);
  run_clear (&run);
}

static gpointer
push_frames (gpointer run)
{
  for (guint i = 0; i < SIDE_BY_SIDE_FRAMES; i++)
    push_frame (run);
  return NULL;
}

static void
push_side_by_side (gpointer data)
{
  Run *runs = data;
  GThread *thread = g_thread_new ("second", push_frames, &runs[1]);

  push_frames (&runs[0]);
  g_thread_join (thread);
}

/* A shared machine's cores change speed from one second to the next, so these
 * take turns. Two pipelines that share nothing show what its cores can give. */
static void
time_threads (void)
{
  Run runs[] = { start_elements (RAWISP, "grbg12m", "BGRx"),
    start_elements (RAWISP, "grbg12m", "BGRx"),
    start_elements (RAWISP " n-threads=2", "grbg12m", "BGRx") };
  BenchJob jobs[] = { { push_frame, &runs[0] }, { push_frame, &runs[2] },
    { push_side_by_side, runs } };

  bench_time_by_turns (jobs, G_N_ELEMENTS (jobs));
  bench_report_at_least ("rawisp, two threads' speed over one", level,
      jobs[0].seconds / jobs[1].seconds, "x", TWO_THREADS_TARGET);
  bench_report_at_least ("  that of two pipelines side by side", level,
      2 * SIDE_BY_SIDE_FRAMES * jobs[0].seconds / jobs[2].seconds, "x", 0);
  for (guint i = 0; i < G_N_ELEMENTS (runs); i++)
    run_clear (&runs[i]);
}

static void
time_rawisp (void)
{
  time_alone ("rawisp, RAW12 to BGRx", RAWISP, "grbg12m", "BGRx", 9);
  if (strstr ("rawisp, two threads", chosen_rows))
    time_threads ();
  time_alone ("rawisp, RAW12 to NV12", RAWISP, "grbg12m", "NV12", 9);
  time_alone ("rawisp, RAW12 with a matrix to BGRx", RAWISP " develop::" MATRIX,
      "grbg12m", "BGRx", 15);
  time_alone ("rawisp, RGB-IR RAW12 to BGRx", RAWISP, "rgbir12m", "BGRx", 25);
  time_alone ("rawisp, mono RAW12 to NV12", RAWISP, "GRAY12m", "NV12", 0);
  time_alone ("rawisp, with the histogram, to BGRx", "rawisp", "grbg12m",
      "BGRx", 0);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  level = gst_raw_kernels_level_name (gst_raw_kernels ());
  if (argc > 1)
    chosen_rows = argv[1];

  if (strstr ("bilinear", chosen_rows))
    time_bilinear ();
  time_alone ("rawdevelop, 12 bits to BGRx", "rawdevelop", "grbg12le", "BGRx",
      0);
  time_alone ("rawdevelop, 12 bits to RGBA64_LE", "rawdevelop", "grbg12le",
      "RGBA64_LE", 0);
  time_alone ("rawdevelop, automatic levels, to GRAY8",
      "rawdevelop auto-levels=true", "GRAY16_LE", "GRAY8", 0);
  time_alone ("separate elements, RAW12 to BGRx",
      "rawunpack ! rawblc ! rawdpc ! rawdevelop", "grbg12m", "BGRx", 0);
  time_rawisp ();
  return pictures_differ ? EXIT_FAILURE : EXIT_SUCCESS;
}
