/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sources on plain wire bytes: from a FIFO, a file, a terminal and a
 * character device. */

#include "support/mirawire.h"
#include "support/naneyewire.h"
#include "support/teensy.h"

#include <fcntl.h>
#include <sys/stat.h>

#define N_FRAMES 3
#define FRAMES "! capsfilter caps=video/x-raw"

typedef enum {
  SEIM,
  MANCHESTER,
  CSI2,
  MIRA_LVDS
} Form;

typedef struct {
  GByteArray *wire;
  TestPicture *pictures[N_FRAMES];
} Stream;

static void
add_naneye_frame (GByteArray *wire, const TestPicture *picture, TestLink link)
{
  g_autoptr (GByteArray) line = g_byte_array_new ();
  g_autoptr (GBytes) bytes = NULL;

  test_line_add_frame (line, link, picture->counts, TEST_PARTS_ALL);
  bytes = test_line_pack (line);
  g_byte_array_append (wire, g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes));
}

/* A Mira's frames have neither its default size nor its default depth, and the
 * sensor has been counting for a while. */
static Stream
stream_new (Form form)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (form);
  Stream stream = { g_byte_array_new () };

  for (guint i = 0; i < N_FRAMES; i++) {
    TestPicture *picture = stream.pictures[i] = form <= MANCHESTER
        ? test_picture_new (rand, 320, 320, 10)
        : test_picture_new (rand, 64, 48, 10);

    if (form == CSI2)
      test_csi2_add_frame (stream.wire, picture,
          (GstAmsCsi2Frame){ .frame_number = 500 + i });
    else if (form == MIRA_LVDS)
      test_lvds_add_frame (stream.wire, picture,
          (GstAmsLvdsFrame){ .lanes = 2 });
    else
      add_naneye_frame (stream.wire, picture,
          form == SEIM ? TEST_SEIM : TEST_LVDS);
  }
  return stream;
}

static void
stream_clear (Stream *stream)
{
  g_byte_array_unref (stream->wire);
  for (guint i = 0; i < N_FRAMES; i++)
    g_free (stream->pictures[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Stream, stream_clear)

static gchar *
fifo_new (void)
{
  gchar *path = test_file_new ("fifo", NULL, 0);

  fail_if (mkfifo (path, 0600) < 0);
  return path;
}

typedef struct {
  const GByteArray *wire;
  const gchar *path;
} Job;

static void
write_in_pieces (gint fd, const GByteArray *wire)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (gsize at = 0, size; at < wire->len; at += size) {
    size = g_rand_int_range (rand, 1, 9000);
    size = MIN (size, wire->len - at);
    g_assert_cmpint (write (fd, wire->data + at, size), ==, size);
  }
}

static gpointer
write_fifo (gpointer data)
{
  const Job *job = data;
  gint fd = open (job->path, O_WRONLY);

  write_in_pieces (fd, job->wire);
  close (fd);
  return NULL;
}

static void
assert_frame (TestPipeline *run, const TestPicture *picture, gint sequence)
{
  g_autoptr (GstSample) sample = test_source_pull (run);
  GstRawInfo info;

  g_free (test_sample_get_counts (sample, &info));
  fail_unless_equals_int (info.width, picture->width);
  fail_unless_equals_int (info.height, picture->height);
  test_sample_assert_counts (sample, picture->counts);
  if (sequence >= 0)
    fail_unless_equals_int (test_sample_get_sensor (sample).sequence, sequence);
}

static const struct {
  Form form;
  const gchar *source;
  const gchar *rest;
} cases[] = {
  { SEIM, "naneyecsrc", FRAMES },
  { SEIM, "naneyecsrc", "! seimdepay" },
  { MANCHESTER, "naneyecsrc interface=lvds", FRAMES },
  { MANCHESTER, "naneyecsrc", "! naneyelvdsdepay" },
  { CSI2, "mira030src", FRAMES },
  { CSI2, "mira130src", FRAMES },
  { CSI2, "mira220src", FRAMES },
  { CSI2, "mira220src", "! rawunpack ! rawblc level=0" },
  { CSI2, "mira220src", "! csi2depay ! rawunpack" },
  { MIRA_LVDS, "mira030src interface=lvds", FRAMES },
  { MIRA_LVDS, "mira030src", "! miralvdsdepay" },
};

GST_START_TEST (reads_a_fifo_to_its_end)
{
  g_auto (Stream) stream = stream_new (cases[__i__].form);
  g_autofree gchar *path = fifo_new ();
  g_autoptr (TestPipeline) run = test_pipeline_new ("%s device=%s timeout=0 %s",
      cases[__i__].source, path, cases[__i__].rest);
  Job job = { stream.wire, path };
  GThread *writer = g_thread_new ("writer", write_fifo, &job);

  for (guint i = 0; i < N_FRAMES; i++)
    assert_frame (run, stream.pictures[i], -1);
  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 0);
  fail_if (test_pipeline_has_warning (run, ""));
  g_thread_join (writer);
}
GST_END_TEST

/* All three frames come in one read. */
GST_START_TEST (plays_a_file_again_with_rising_timestamps)
{
  g_auto (Stream) stream = stream_new (CSI2);
  g_autofree gchar *path =
      test_file_new ("wire", stream.wire->data, stream.wire->len);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src device=%s timeout=0 " FRAMES, path);

  for (guint round = 0; round < 2; round++) {
    GstClockTimeDiff last = -1;

    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->samples->len, N_FRAMES);
    for (guint i = 0; i < N_FRAMES; i++) {
      GstBuffer *buffer = gst_sample_get_buffer (run->samples->pdata[i]);

      fail_unless_equals_int (GST_BUFFER_OFFSET (buffer), i);
      fail_unless ((GstClockTimeDiff) GST_BUFFER_PTS (buffer) > last);
      last = (GstClockTimeDiff) GST_BUFFER_PTS (buffer);
    }
    test_pipeline_stop (run, GST_STATE_READY);
    g_ptr_array_set_size (run->samples, 0);
  }
}
GST_END_TEST

/* Video sinks ask for this whenever their window changes. */
GST_START_TEST (loses_nothing_when_asked_to_reconfigure)
{
  g_auto (Stream) stream = stream_new (CSI2);
  g_autofree gchar *path = NULL;
  g_autoptr (TestPipeline) run = NULL;

  for (guint i = 0; i < 2 * N_FRAMES; i++)
    test_csi2_add_frame (stream.wire, stream.pictures[i % N_FRAMES],
        (GstAmsCsi2Frame){ .frame_number = 500 + N_FRAMES + i });
  path = test_file_new ("wire", stream.wire->data, stream.wire->len);
  run = test_pipeline_new ("mira220src device=%s timeout=0 " FRAMES, path);
  for (gint i = 0; i < 3 * N_FRAMES; i++) {
    assert_frame (run, stream.pictures[i % N_FRAMES], i);
    gst_pad_push_event (run->sink->sinkpads->data,
        gst_event_new_reconfigure ());
  }
}
GST_END_TEST

/* The noise has every byte that a cooked terminal would act on. */
GST_START_TEST (reads_a_terminal)
{
  g_auto (Stream) stream = stream_new (CSI2);
  g_autofree gchar *path = NULL;
  gint master = test_pty_open (&path);
  TestPipeline *run =
      test_pipeline_new ("mira220src name=src device=%s timeout=0 " FRAMES,
          path);

  test_source_wait_running (run, "src");
  write_in_pieces (master, stream.wire);
  for (gint i = 0; i < N_FRAMES; i++)
    assert_frame (run, stream.pictures[i], i);
  close (master);
  test_pipeline_assert_error (run, "was unplugged");
}
GST_END_TEST

GST_START_TEST (waits_for_the_next_writer)
{
  g_auto (Stream) stream = stream_new (CSI2);
  g_autofree gchar *path = fifo_new ();
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src device=%s timeout=0 reconnect=true " FRAMES, path);

  for (gint round = 0; round < 3; round++) {
    test_source_wait_running (run, "src");
    write_fifo (&(Job){ stream.wire, path });
    for (gint i = 0; i < N_FRAMES; i++)
      assert_frame (run, stream.pictures[i], round * N_FRAMES + i);
    while (!test_pipeline_has_warning (run, "has closed it"))
      g_usleep (1000);
    g_ptr_array_set_size (run->messages, 0);
  }
  fail_unless_equals_int (test_source_get_stat (run, "frames-lost"), 0);
}
GST_END_TEST

GST_START_TEST (says_what_is_wrong)
{
  g_autofree gchar *path = fifo_new ();
  g_autofree gchar *folder = g_path_get_dirname (path);
  g_autofree gchar *empty = test_file_new ("empty", "", 0);
  g_autoptr (TestPipeline) first = test_pipeline_new (
      "naneyecsrc name=src device=%s timeout=0 exposure-time=1000", path);

  test_pipeline_assert_error (
      test_pipeline_new ("mira220src device=%s timeout=50", path),
      "No frame came");
  test_pipeline_assert_error (test_pipeline_new ("mira220src device=%s/none",
                                  folder),
      "does not exist");
  test_pipeline_assert_error (test_pipeline_new ("mira220src device=%s",
                                  folder),
      "is a folder");
  test_pipeline_assert_error (
      test_pipeline_new ("mira220src device=%s timeout=0 " FRAMES, empty),
      "CSI-2");
  test_pipeline_assert_error (
      test_pipeline_new ("mira220src device=/dev/zero timeout=1000 " FRAMES),
      "CSI-2");
  test_pipeline_assert_error (
      test_pipeline_new ("mira220src device=%s control=v4l2", path),
      "needs a video node");

  /* It is then stopped with no writer in sight. */
  test_source_wait_running (first, "src");
  test_pipeline_assert_error (test_pipeline_new ("mira220src device=%s", path),
      "is busy");
  while (!test_pipeline_has_warning (first, "exposure-time has no effect"))
    g_usleep (1000);
}
GST_END_TEST

static Suite *
wire_bridge_suite (void)
{
  Suite *suite = suite_create ("wire-bridge");
  TCase *general = tcase_create ("general");

  suite_add_tcase (suite, general);
  tcase_add_loop_test (general, reads_a_fifo_to_its_end, 0,
      G_N_ELEMENTS (cases));
  tcase_add_test (general, plays_a_file_again_with_rising_timestamps);
  tcase_add_test (general, loses_nothing_when_asked_to_reconfigure);
  tcase_add_test (general, reads_a_terminal);
  tcase_add_test (general, waits_for_the_next_writer);
  tcase_add_test (general, says_what_is_wrong);
  return suite;
}

GST_CHECK_MAIN (wire_bridge)
