/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mcapmux and mcapdemux: speed, compression of real frames, and memory. */

#include "bench.h"

#include <gst/app/gstappsrc.h>
#include <gst/rawsensor/gstrawmeta.h>
#include <gst/rawsensor/gstrawpgm.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define FPS 90
#define N_RUNS 5
#define N_FULL_FRAMES 8 /* more than a cache holds */
#define FRAMES_IN_AN_HOUR (3600 * FPS)

typedef struct {
  const gchar *caps;
  GPtrArray *buffers;
} Clip;

typedef struct {
  gdouble frames_per_second;
  gdouble ratio; /* of the bytes that went in to those that came out */
  gssize heap_growth; /* over the last nine tenths of the frames */
} Result;

static Clip
clip_new (const gchar *caps)
{
  return (Clip){ caps,
    g_ptr_array_new_with_free_func ((GDestroyNotify) gst_mini_object_unref) };
}

/* Takes `data`. */
static void
clip_add (Clip *clip, gpointer data, gsize size)
{
  g_autoptr (GstCaps) wall = gst_caps_from_string ("timestamp/x-unix");
  GstBuffer *buffer = gst_buffer_new_wrapped (data, size);

  gst_raw_sensor_meta_set (buffer, &(GstRawSensorValues){ .known = G_MAXUINT });
  gst_buffer_add_reference_timestamp_meta (buffer, wall, 1, 1);
  g_ptr_array_add (clip->buffers, buffer);
}

/* Of all threads: the speed of one core, even while others use the machine. */
static gdouble
cpu_seconds (void)
{
  return (gdouble) clock () / CLOCKS_PER_SEC;
}

static gssize
heap_in_use (void)
{
  struct mallinfo2 heap = mallinfo2 ();

  return heap.uordblks + heap.hblkhd;
}

static GstPadProbeReturn
count_bytes (GstPad *pad, GstPadProbeInfo *info, gpointer total)
{
  *(guint64 *) total += gst_buffer_get_size (info->data);
  return GST_PAD_PROBE_OK;
}

static Result
run (const Clip *clip, guint n_frames, const gchar *elements)
{
  g_autofree gchar *text = g_strdup_printf (
      "appsrc name=in format=time block=true max-bytes=0 max-buffers=4 caps=%s "
      "! "
      "%s ! fakesink name=out sync=false enable-last-sample=false",
      clip->caps, elements);
  g_autoptr (GstElement) pipeline = gst_parse_launch (text, NULL);
  g_autoptr (GstElement) in = gst_bin_get_by_name (GST_BIN (pipeline), "in");
  g_autoptr (GstElement) out = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  g_autoptr (GstMessage) end = NULL;
  guint64 bytes_in = 0, bytes_out = 0;
  gdouble start = cpu_seconds ();
  Result result = { 0 };

  gst_pad_add_probe (out->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      count_bytes, &bytes_out, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (guint i = 0; i < n_frames; i++) {
    GstBuffer *frame =
        gst_buffer_copy (clip->buffers->pdata[i % clip->buffers->len]);

    GST_BUFFER_PTS (frame) = i * GST_SECOND / FPS;
    bytes_in += gst_buffer_get_size (frame);
    gst_app_src_push_buffer (GST_APP_SRC (in), frame);
    if (i == n_frames / 10)
      result.heap_growth = -heap_in_use ();
  }
  result.heap_growth += heap_in_use ();
  gst_app_src_end_of_stream (GST_APP_SRC (in));
  end = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  g_assert_cmpint (GST_MESSAGE_TYPE (end), ==, GST_MESSAGE_EOS);
  result.frames_per_second = n_frames / (cpu_seconds () - start);
  result.ratio = (gdouble) bytes_in / bytes_out;
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return result;
}

static Result
run_best (const Clip *clip, guint n_frames, const gchar *elements)
{
  Result best = { 0 };

  for (guint i = 0; i < N_RUNS; i++) {
    Result result = run (clip, n_frames, elements);

    if (result.frames_per_second > best.frames_per_second)
      best = result;
  }
  return best;
}

static void
measure_speed (const gchar *name, const gchar *caps, gsize size)
{
  Clip clip = clip_new (caps);

  for (guint i = 0; i < N_FULL_FRAMES; i++)
    clip_add (&clip, bench_alloc (size), size);
  bench_report_at_least (name, "mux",
      run_best (&clip, 2 * FPS, "mcapmux").frames_per_second / FPS,
      "x real time", 4);
  bench_report_at_least (name, "both",
      run_best (&clip, FPS, "mcapmux ! mcapdemux").frames_per_second / FPS,
      "x real time", 0);
  g_ptr_array_unref (clip.buffers);
}

static void
measure_compression (const gchar *name, Clip *clip, guint n_frames)
{
  static const gchar *const methods[] = { "none", "lz4", "zstd" };
  gsize size = gst_buffer_get_size (clip->buffers->pdata[0]);

  for (guint i = 0; i < G_N_ELEMENTS (methods); i++) {
    g_autofree gchar *mux =
        g_strconcat ("mcapmux compression=", methods[i], NULL);
    Result result = run_best (clip, n_frames, mux);

    printf ("%-44s %-5s %9.2f : 1 %7.0f MB/s\n", name, methods[i], result.ratio,
        result.frames_per_second * size / 1e6);
  }
  g_ptr_array_unref (clip->buffers);
}

static void
measure_real_frames (const gchar *folder)
{
  static const gchar *const scenes[] = { "000", "092", "254", "347", "998" };
  Clip naneye = clip_new (
      "video/x-raw,format=GRAY16_LE,width=320,height=320,framerate=90/1");
  Clip imx219 = clip_new (
      "video/x-bayer,format=bggr10m,width=1920,height=1080,framerate=90/1");
  g_autofree gchar *raw10 =
      g_build_filename (folder, "raw10/imx219_1920x1080_bggr10m.raw", NULL);
  GError *error = NULL;
  gchar *data;
  gsize size;

  for (guint i = 0; i < G_N_ELEMENTS (scenes); i++) {
    g_autofree gchar *path =
        g_strdup_printf ("%s/naneyec-frames/scene%s.pgm", folder, scenes[i]);
    g_autoptr (GstRawPgm) pgm = gst_raw_pgm_load (path, &error);

    g_assert_no_error (error);
    size = (gsize) pgm->width * pgm->height;
    /* Left-justified, as the depayloader gives them. */
    for (gsize k = 0; k < size; k++)
      pgm->counts[k] <<= 6;
    clip_add (&naneye, g_steal_pointer (&pgm->counts), 2 * size);
  }
  measure_compression ("NanEyeC scenes, 10 bits in 16", &naneye, 300);

  g_file_get_contents (raw10, &data, &size, &error);
  g_assert_no_error (error);
  clip_add (&imx219, data, size);
  measure_compression ("IMX219 photograph, packed RAW10", &imx219, 30);
}

/* No memory is kept by frame size, so small frames stand in for an hour. */
static void
measure_memory (void)
{
  static const gchar *const cases[] = { "mcapmux index=false ! mcapdemux",
    "mcapmux" };
  Clip clip =
      clip_new ("video/x-raw,format=GRAY8,width=64,height=64,framerate=90/1");

  clip_add (&clip, bench_alloc (4096), 4096);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    printf ("%-44s %-5s %9.3f MB more heap after an hour's frames\n", cases[i],
        "", run (&clip, FRAMES_IN_AN_HOUR, cases[i]).heap_growth / 1e6);
  g_ptr_array_unref (clip.buffers);
}

int
main (int argc, char **argv)
{
  const gchar *samples = g_getenv ("RAW_SAMPLES");

  gst_init (&argc, &argv);
  measure_speed ("Mira220 at 90 fps, packed RAW12",
      "video/x-mipi-raw,format=GRAY12m,width=1600,height=1400,framerate=90/1",
      BENCH_PIXELS * 3 / 2);
  measure_speed ("Mira220 at 90 fps, 16-bit words",
      "video/x-raw,format=GRAY16_LE,width=1600,height=1400,framerate=90/1",
      BENCH_PIXELS * 2);
  if (samples)
    measure_real_frames (samples);
  else
    printf ("Compression is skipped: set RAW_SAMPLES to the real captures.\n");
  measure_memory ();
  return EXIT_SUCCESS;
}
