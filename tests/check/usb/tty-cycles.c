/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Many rounds with a Teensy on a tty leave no memory, descriptor or thread. */

#include "support/resources.h"
#include "support/teensy.h"

GST_START_TEST (opens_and_closes_1000_times)
{
  g_autofree gchar *path = NULL;
  g_autoptr (TestTeensy) teensy =
      test_teensy_new (test_pty_open (&path), TEST_TEENSY_ALWAYS_OPEN);
  TestResources before = { 0 };

  for (guint i = 1; i <= 1020; i++) {
    TestPipeline *run = test_pipeline_new (
        "naneyecsrc name=src device=%s timeout=0 ! video/x-raw", path);

    test_source_wait_running (run, "src");
    if (i % 10 == 0)
      gst_sample_unref (test_teensy_pull (teensy, run));
    test_pipeline_free (run);
    test_teensy_wait_for (teensy, "START");
    test_teensy_wait_for (teensy, "STOP");
    if (i == 20)
      before = test_resources_measure ();
  }
  test_resources_assert_kept (before, 1000);
}
GST_END_TEST

static Suite *
tty_cycles_suite (void)
{
  Suite *suite = suite_create ("tty-cycles");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_test (cases, opens_and_closes_1000_times);
  return suite;
}

GST_CHECK_MAIN (tty_cycles)
