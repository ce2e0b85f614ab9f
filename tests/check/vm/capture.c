/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* V4L2 capture on a real kernel. */

#include "vivid.h"

#include <gst/allocators/allocators.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define GREY "video/x-raw,format=GRAY8"
#define NOBODY 65534

static const struct {
  guint32 fourcc;
  guint depth;
  const gchar *properties;
  const gchar *caps;
} formats[] = {
  { V4L2_PIX_FMT_GREY, 8, "", GREY },
  { V4L2_PIX_FMT_Y10, 10, "bit-depth=10", "video/x-raw" },
  { V4L2_PIX_FMT_Y12, 12, "", "video/x-raw" },
  { V4L2_PIX_FMT_Y12, 12, "stride=704", "video/x-raw" },
  { V4L2_PIX_FMT_SRGGB8, 8, "color-filter=rggb", "video/x-bayer,format=rggb" },
  { V4L2_PIX_FMT_SGRBG10, 10, "color-filter=grbg",
      "video/x-bayer,format=grbg10le" },
  { V4L2_PIX_FMT_SBGGR12, 12, "color-filter=bggr",
      "video/x-bayer,format=bggr12le" },
};

static gboolean
is_dmabuf (GstSample *sample)
{
  return gst_is_dmabuf_memory (
      gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0));
}

GST_START_TEST (delivers_the_drivers_pixels)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autofree guint16 *picture =
        vivid_read_picture (formats[i].fourcc, formats[i].depth);
    g_autoptr (TestPipeline) run =
        vivid_pipeline_new (__i__, formats[i].properties, formats[i].caps);

    /* More frames than buffers. */
    for (guint j = 0; j < 8; j++) {
      g_autoptr (GstSample) sample = test_source_pull (run);

      vivid_assert_picture (sample, picture);
    }
    fail_if (test_pipeline_has_warning (run, ""));
  }
}
GST_END_TEST

/* A filter would have to copy a frame that it cannot write to. */
static GstPadProbeReturn
count_read_only (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  if (!gst_buffer_is_all_memory_writable (GST_PAD_PROBE_INFO_BUFFER (info)))
    g_atomic_int_inc ((gint *) count);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (lends_the_drivers_buffers)
{
  gint n_read_only = 0;
  g_autoptr (TestPipeline) run = vivid_pipeline_new (__i__, "", GREY);

  gst_pad_add_probe (test_pipeline_get (run, "src")->srcpads->data,
      GST_PAD_PROBE_TYPE_BUFFER, count_read_only, &n_read_only, NULL);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    fail_unless (is_dmabuf (sample));
  }
  fail_unless_equals_int (g_atomic_int_get (&n_read_only), 0);
}
GST_END_TEST

/* Only the memory is kept, as a copy of the buffer would keep it. */
GST_START_TEST (copies_for_a_hoarder)
{
  g_autofree guint16 *picture = vivid_read_picture (V4L2_PIX_FMT_GREY, 8);
  g_autoptr (TestPipeline) run = vivid_pipeline_new (__i__, "", GREY);
  g_autoptr (GPtrArray) hoard =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);
  gboolean lent_again = FALSE;

  for (guint i = 0; i < 12; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    g_autoptr (GstBuffer) copy =
        gst_buffer_copy (gst_sample_get_buffer (sample));

    g_ptr_array_add (hoard,
        gst_sample_new (copy, gst_sample_get_caps (sample), NULL, NULL));
  }
  fail_unless (is_dmabuf (hoard->pdata[0]));
  fail_if (is_dmabuf (hoard->pdata[11]));

  /* A buffer that went back to the driver too early would show this. */
  vivid_set (__i__, VIVID_TEST_PATTERN, 3);
  for (guint i = 0; i < 12; i++)
    gst_sample_unref (test_source_pull (run));
  for (guint i = 0; i < hoard->len; i++)
    vivid_assert_picture (hoard->pdata[i], picture);

  g_ptr_array_remove_range (hoard, 1, hoard->len - 1);
  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    lent_again = is_dmabuf (sample);
  }
  fail_unless (lent_again);

  /* A frame outlasts its source, and does not keep the next one out. */
  test_pipeline_free (run);
  run = vivid_pipeline_new (__i__, "", "video/x-raw");
  gst_sample_unref (test_source_pull (run));
  vivid_assert_picture (hoard->pdata[0], picture);
}
GST_END_TEST

static gboolean
has_qos (TestPipeline *run)
{
  test_pipeline_has_warning (run, "");
  for (guint i = 0; i < run->messages->len; i++) {
    if (GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_QOS)
      return TRUE;
  }
  return FALSE;
}

/* The driver's numbers wrap after 128 frames. */
GST_START_TEST (reports_gaps)
{
  g_autoptr (TestPipeline) run =
      vivid_pipeline_new (0, "", GREY ",framerate=60/1");
  guint64 expected = 0;
  guint n_gaps = 0;

  vivid_set (0, VIVID_WRAP_SEQUENCE, 1);
  vivid_set (0, VIVID_DROP_PERCENTAGE, 30);
  while (expected < 160 || n_gaps == 0) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstBuffer *frame = gst_sample_get_buffer (sample);
    guint64 number = GST_BUFFER_OFFSET (frame);

    fail_unless (number >= expected && number < expected + 100000);
    if (expected > 0)
      fail_unless_equals_int (GST_BUFFER_IS_DISCONT (frame), number > expected);
    n_gaps += number > expected;
    expected = number + 1;
  }
  fail_unless (has_qos (run));
}
GST_END_TEST

/* vivid can put its clock near the point where 32 or 64 bits wrap. */
GST_START_TEST (stamps_frames_with_the_running_time)
{
  g_autoptr (TestPipeline) run = vivid_pipeline_new (0, "", GREY);
  GstClockTime last = 0;

  vivid_set (0, VIVID_WRAP_TIMESTAMP, __i__);
  for (guint i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstClockTime time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));

    fail_unless (i == 0 || time > last);
    fail_unless (time <= gst_element_get_current_running_time (run->pipeline));
    last = time;
  }
  fail_unless (last > 100 * GST_MSECOND);
}
GST_END_TEST

GST_START_TEST (sets_the_nodes_rate)
{
  g_autoptr (TestPipeline) run =
      vivid_pipeline_new (0, "", GREY ",framerate=25/1");
  struct v4l2_streamparm parameters = { V4L2_BUF_TYPE_VIDEO_CAPTURE };
  gint fd = vivid_open (0);

  gst_sample_unref (test_source_pull (run));
  fail_if (ioctl (fd, VIDIOC_G_PARM, &parameters));
  fail_unless_equals_int (parameters.parm.capture.timeperframe.denominator, 25);
  close (fd);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_pipeline_assert_error (vivid_pipeline_new (0, "",
                                  GREY ",framerate=28/1"),
      "The nearest is");
}
GST_END_TEST

GST_START_TEST (flags_a_bad_buffer)
{
  g_autoptr (TestPipeline) run = vivid_pipeline_new (__i__, "", GREY);
  guint n_bad = 0;

  gst_sample_unref (test_source_pull (run));
  vivid_set (__i__, VIVID_INJECT_BAD_BUFFER, 1);
  for (guint i = 0; i < 16; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    n_bad += GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
        GST_BUFFER_FLAG_CORRUPTED);
  }
  fail_unless_equals_int (n_bad, 1);
}
GST_END_TEST

static void
assert_stream_ends (TestPipeline *run, const gchar *expected)
{
  GstSample *sample;

  while ((sample = test_pipeline_pull (run)))
    gst_sample_unref (sample);
  test_pipeline_assert_error (run, expected);
}

GST_START_TEST (survives_failures_at_the_start)
{
  static const guint32 faults[] = { VIVID_INJECT_REQBUFS_ERROR,
    VIVID_INJECT_QBUF_ERROR, VIVID_INJECT_STREAMON_ERROR };

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++) {
    g_autoptr (TestPipeline) run =
        vivid_pipeline_new (0, "reconnect=true", GREY);

    vivid_set (0, faults[i], 1);
    assert_stream_ends (vivid_pipeline_new (0, "", GREY),
        faults[i] == VIVID_INJECT_STREAMON_ERROR ? "cannot start '/dev/video0'"
                                                 : "'/dev/video0' failed");
    vivid_set (0, faults[i], 1);
    gst_sample_unref (test_source_pull (run));
    fail_unless (test_pipeline_has_warning (run, "Reconnecting"));
  }
}
GST_END_TEST

GST_START_TEST (tells_of_failures_while_streaming)
{
  static const struct {
    guint32 fault;
    const gchar *message;
  } faults[] = { { VIVID_INJECT_QBUF_ERROR, "'/dev/video0' failed" },
    { VIVID_INJECT_FATAL_ERROR, "'/dev/video0' failed" },
    { VIVID_DISCONNECT, "'/dev/video0' was unplugged" } };

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++) {
    TestPipeline *run = vivid_pipeline_new (0, "", GREY);

    gst_sample_unref (test_source_pull (run));
    vivid_set (0, faults[i].fault, 1);
    assert_stream_ends (run, faults[i].message);
  }
}
GST_END_TEST

/* With timeout=0, a state change that waited for a frame would never end. */
GST_START_TEST (stops_although_no_frame_comes)
{
  g_autoptr (TestPipeline) run = vivid_pipeline_new (0, "", GREY);

  gst_sample_unref (test_source_pull (run));
  vivid_set (0, VIVID_DROP_PERCENTAGE, 100);
  g_object_set (run->sink, "drop", TRUE, NULL);
  g_usleep (500000);
  fail_unless_equals_int (gst_element_set_state (run->pipeline, GST_STATE_NULL),
      GST_STATE_CHANGE_SUCCESS);
  assert_stream_ends (vivid_pipeline_new (0, "timeout=100", GREY),
      "No frame came");
}
GST_END_TEST

GST_START_TEST (tells_why_it_cannot_open)
{
  struct v4l2_requestbuffers request = { 2, V4L2_BUF_TYPE_VIDEO_CAPTURE,
    V4L2_MEMORY_MMAP };
  TestPipeline *forbidden = vivid_pipeline_new (1, "", GREY);
  gint fd = vivid_open (0);

  fail_if (ioctl (fd, VIDIOC_REQBUFS, &request));
  test_pipeline_assert_error (vivid_pipeline_new (0, "", GREY), "is busy");
  close (fd);
  test_pipeline_assert_error (vivid_pipeline_new (9, "", GREY),
      "does not exist");
  test_pipeline_assert_error (test_pipeline_new ("mira220src"),
      "No Mira220 was found");

  fail_if (seteuid (NOBODY));
  test_pipeline_assert_error (forbidden, "no permission to use '/dev/video1'");
  test_pipeline_assert_error (test_pipeline_new ("mira220src"),
      "no permission to use '/dev/media0'");
  fail_if (seteuid (0));
}
GST_END_TEST

static Suite *
capture_suite (void)
{
  Suite *suite = suite_create ("capture");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_checked_fixture (cases, vivid_reset, NULL);
  tcase_add_loop_test (cases, delivers_the_drivers_pixels, 0, 2);
  tcase_add_loop_test (cases, lends_the_drivers_buffers, 0, 2);
  tcase_add_loop_test (cases, copies_for_a_hoarder, 0, 2);
  tcase_add_test (cases, reports_gaps);
  tcase_add_loop_test (cases, stamps_frames_with_the_running_time, 0, 3);
  tcase_add_test (cases, sets_the_nodes_rate);
  tcase_add_loop_test (cases, flags_a_bad_buffer, 0, 2);
  tcase_add_test (cases, survives_failures_at_the_start);
  tcase_add_test (cases, tells_of_failures_while_streaming);
  tcase_add_test (cases, stops_although_no_frame_comes);
  tcase_add_test (cases, tells_why_it_cannot_open);
  return suite;
}

GST_CHECK_MAIN (capture)
