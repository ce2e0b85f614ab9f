/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wrong calls, the strobe and the report. */

#include "tool.h"

#define SMALL "--size=128x128 "
#define EMULATOR " device=emulator:paced=0 "

static const gchar *const wrong_calls[][2] = {
  { "--colour", "--colour" },
  { "videotestsrc", "not a sensor's source" },
  { "mira220src lanez=2", "'lanez=2' is not PROPERTY=VALUE" },
  { "mira220src '!' rawisp", "'!' is not PROPERTY=VALUE" },
  { "mira220src ''", "'' is not PROPERTY=VALUE" },
  { "mira220src temperature=3", "is not PROPERTY=VALUE" },
  { "mira220src lanes=9", "lanes cannot be '9'" },
  { "mira220src strobe=perhaps", "strobe cannot be" },
  { "mira220src cycle=strobe=true", "must control cycle" },
  { "--size=640 mira220src", "WIDTHxHEIGHT" },
  { "--rate=nan mira220src", "--rate takes" },
  { "--only=gain mira220src", "no check 'gain'.*analogue-gain" },
  { "--report=none/a.tar.gz mira220src", "Give --report" },
};

GST_START_TEST (a_wrong_call_exits_with_2)
{
  g_autoptr (ToolRun) run = tool_run ("%s", wrong_calls[__i__][0]);
  g_autofree gchar *files = tool_run_shell (run, "ls -A");

  fail_unless_equals_int (run->status, 2);
  tool_assert_says (run, wrong_calls[__i__][1]);
  fail_unless_equals_string (files, "");
}
GST_END_TEST;

GST_START_TEST (an_impossible_size_names_the_possible_ones)
{
  g_autoptr (ToolRun) run = tool_run ("--size=4000x4000 mira030src" EMULATOR);

  tool_assert_failures (run, "stream");
  tool_assert_says (run, "640x480");
}
GST_END_TEST;

GST_START_TEST (a_full_disk_is_an_error)
{
  g_autoptr (ToolRun) run = tool_run_script (
      "trap '' XFSZ; ulimit -f 1; "
      "GST_REGISTRY_UPDATE=no \"$tool\" --only=stream -o a.tar.gz " SMALL
      "mira030src" EMULATOR);

  fail_unless_equals_int (run->status, 1);
  tool_assert_says (run, "report a.tar.gz is incomplete");
}
GST_END_TEST;

/* ILLUM_EN of the Mira220's datasheet, and LED_STROBE of the Mira030's. */
static const gchar *const strobes[][2] = {
  { "mira220src", "0x01 TO 0x10D7" },
  { "mira030src", "0x[0-3]. TO 0x3361" },
  { "mira130src", "0x[0-3]. TO 0x3361" },
};

GST_START_TEST (the_strobe_is_lit_only_when_asked)
{
  gboolean is_asked = __i__ % 2;
  g_autoptr (ToolRun) run =
      tool_run (SMALL "%s %s" EMULATOR "register-log=log %s",
          is_asked ? "--only=strobe-delay" : "", strobes[__i__ / 2][0],
          is_asked ? "strobe=true" : "");
  g_autofree gchar *log = tool_run_shell (run, "cat log");

  tool_assert_failures (run, "");
  fail_unless_equals_int (g_regex_match_simple (strobes[__i__ / 2][1], log, 0,
                              0),
      is_asked);
}
GST_END_TEST;

GST_START_TEST (the_report_has_all_but_the_upload)
{
  /* The upload is the emulator's own, with one write that nothing else has. */
  g_autoptr (ToolRun) run = tool_run_script (
      "\"$tool\" -o first.tar.gz --only=stream mira030src" EMULATOR
      "register-log=upload >first.txt && "
      "sed -i '20i WRITE 0xA7 TO 0x3F5B' upload && "
      "GST_DEBUG='ams:9,mira*:9' GST_DEBUG_FILE=debug \"$tool\" " SMALL
      "--only=exposure mira030src" EMULATOR "init-file=upload");
  g_autofree gchar *names = tool_run_shell (run,
      "tar -xzf gst-ams-check-*.tar.gz && LC_ALL=C ls gst-ams-check | xargs");
  g_autofree gchar *results =
      tool_run_shell (run, "cat gst-ams-check/results.txt");
  g_autofree gchar *picture = tool_run_shell (run,
      "head -n 5 gst-ams-check/1-scene.pgm | grep -v '^#'; "
      "tail -n +6 gst-ams-check/1-scene.pgm | wc -c");

  tool_assert_failures (run, "");
  fail_unless_equals_string (names,
      "1-scene.pgm 2-dark.pgm devices.txt log.txt results.txt versions.txt\n");
  fail_unless (
      strstr (results, "2 passed") && g_str_has_prefix (run->output, results));
  fail_unless_equals_string (picture, "P5\n128 128\n1023\n32768\n");
  g_free (tool_run_shell (run,
      "set -ex; grep -q '0xA7 to 0x3F5B' debug; cd gst-ams-check; "
      "grep -q \"$(uname -r)\" versions.txt; grep -q 'GStreamer 1' "
      "versions.txt; "
      "grep -q /dev/video devices.txt; grep -q 'starting the sensor' log.txt; "
      "! grep -iE '0x[0-9a-f]{2}|3F5B' log.txt results.txt"));
}
GST_END_TEST;

/* A sensor that has stalled would keep the tool waiting for 15 s. */
GST_START_TEST (a_signal_still_saves_the_report)
{
  g_autoptr (ToolRun) run =
      tool_run_script ("mkfifo out; \"$tool\" mira030src "
                       "device=emulator:stall=0 timeout=0 >out & "
                       "{ read -r first; kill -TERM $!; cat; } <out; wait $!");

  fail_unless_equals_int (run->status, 1);
  tool_assert_says (run, "not run");
  g_free (tool_run_shell (run, "tar -tzf *.tar.gz | grep results.txt"));
}
GST_END_TEST;

static Suite *
calls_suite (void)
{
  Suite *suite = suite_create ("calls");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, a_wrong_call_exits_with_2, 0,
      G_N_ELEMENTS (wrong_calls));
  tcase_add_test (tests, an_impossible_size_names_the_possible_ones);
  tcase_add_test (tests, a_full_disk_is_an_error);
  tcase_add_loop_test (tests, the_strobe_is_lit_only_when_asked, 0,
      2 * G_N_ELEMENTS (strobes));
  tcase_add_test (tests, the_report_has_all_but_the_upload);
  tcase_add_test (tests, a_signal_still_saves_the_report);
  return suite;
}

GST_CHECK_MAIN (calls);
