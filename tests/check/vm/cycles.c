/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Many rounds on a real kernel leave no memory, descriptor or thread behind. */

#include "vivid.h"

#include "support/resources.h"

#define GREY "video/x-raw,format=GRAY8,framerate=60/1"
#define WARM_UP_ROUNDS 10

static void
start_and_stop (void)
{
  TestPipeline *run = vivid_pipeline_new (0, "", GREY);
  GstSample *sample = test_source_pull (run);

  /* The frame outlasts the source, which is the harder way round. */
  test_pipeline_free (run);
  gst_sample_unref (sample);
}

GST_START_TEST (starts_and_stops_1000_times)
{
  TestResources before;

  for (guint i = 0; i < WARM_UP_ROUNDS; i++)
    start_and_stop ();
  before = test_resources_measure ();
  for (guint i = 0; i < 1000; i++)
    start_and_stop ();
  test_resources_assert_kept (before, 1000);
}
GST_END_TEST

static void
replug (TestPipeline *run, const guint16 *picture)
{
  guint64 n_before = test_source_get_stat (run, "reconnects");
  gboolean discont = FALSE;

  vivid_set (1, VIVID_DISCONNECT, 1);

  /* The sink holds a frame, so two more see the old connection's out. */
  for (guint after = 0; after < 3;) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    vivid_assert_picture (sample, picture);
    discont |= GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample));
    if (test_source_get_stat (run, "reconnects") > n_before)
      after++;
  }
  fail_unless (discont);
  fail_unless (test_pipeline_has_warning (run, "was unplugged"));
  g_ptr_array_set_size (run->messages, 0);
}

GST_START_TEST (is_unplugged_100_times)
{
  g_autofree guint16 *picture = vivid_read_picture (V4L2_PIX_FMT_GREY, 8);
  g_autoptr (TestPipeline) run = vivid_pipeline_new (1, "reconnect=true", GREY);
  TestResources before;

  gst_sample_unref (test_source_pull (run));
  for (guint i = 0; i < WARM_UP_ROUNDS; i++)
    replug (run, picture);
  before = test_resources_measure ();
  for (guint i = 0; i < 100; i++)
    replug (run, picture);
  test_resources_assert_kept (before, 100);
  fail_unless_equals_int (test_source_get_stat (run, "reconnects"),
      WARM_UP_ROUNDS + 100);
}
GST_END_TEST

static Suite *
cycles_suite (void)
{
  Suite *suite = suite_create ("cycles");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_checked_fixture (cases, vivid_reset, NULL);
  tcase_add_test (cases, starts_and_stops_1000_times);
  tcase_add_test (cases, is_unplugged_100_times);
  return suite;
}

GST_CHECK_MAIN (cycles)
