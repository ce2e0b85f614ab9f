/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whether the correction chain keeps up with an emulated Mira220 at its top
 * rates. The emulator draws each frame, noise included, in the same thread. */

#include "bench.h"

#include <gst/gst.h>
#include <time.h>

#define SECONDS 5

typedef struct {
  guint64 n_frames;
  guint64 n_lost;
  guint64 next;
  gdouble first_time, last_time;
  clock_t first_cpu, last_cpu;
} Tally;

static void
count_frame (GstElement *sink, GstBuffer *buffer, GstPad *pad, Tally *tally)
{
  tally->last_time = bench_now ();
  tally->last_cpu = clock ();
  if (tally->n_frames++ == 0) {
    tally->first_time = tally->last_time;
    tally->first_cpu = tally->last_cpu;
  }
  tally->n_lost += GST_BUFFER_OFFSET (buffer) - tally->next +
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  tally->next = GST_BUFFER_OFFSET (buffer) + 1;
}

static void
run (const gchar *description, Tally *tally)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, &error);
  g_autoptr (GstElement) sink = NULL;
  g_autoptr (GstMessage) end = NULL;

  if (error)
    g_error ("%s", error->message);
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_signal_connect (sink, "handoff", G_CALLBACK (count_frame), tally);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  end = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (end, &error, NULL);
    g_error ("%s", error->message);
  }
}

static void
measure (guint width, guint height, guint rate)
{
  g_autofree gchar *name = g_strdup_printf ("mira220 %ux%u", width, height);
  g_autofree gchar *description = g_strdup_printf (
      "mira220src device=emulator num-buffers=%u ! video/x-mipi-raw,"
      "format=GRAY12m,width=%u,height=%u,framerate=%u/1 ! rawunpack ! rawblc ! "
      "rawdpc ! rawhistogram ! fakesink name=sink signal-handoffs=true",
      SECONDS * rate, width, height, rate);
  Tally tally = { 0 };
  gdouble intervals, cpu;

  run (description, &tally);
  intervals = (gdouble) tally.n_frames - 1;
  cpu = (gdouble) (tally.last_cpu - tally.first_cpu) / CLOCKS_PER_SEC;

  /* The wall clock cannot place two frames better than this. */
  bench_report_at_least (name, "paced",
      intervals / (tally.last_time - tally.first_time), "fps", rate * 0.995);
  bench_report_at_least (name, "paced",
      100.0 * (1 - (gdouble) tally.n_lost / tally.next), "% arrived", 100);
  bench_report_at_least (name, "one core", intervals / cpu, "fps", rate);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  measure (1600, 1400, 90);
  measure (640, 480, 255);
  return 0;
}
