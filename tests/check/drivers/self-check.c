/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-ams-check-1.0 on the real drivers. */

#include "rig.h"

#include <string.h>
#include <sys/wait.h>

/* Runs the tool, asserts its exit status, and returns what it printed. */
static gchar *
run_tool (const gchar *arguments, gint expected_status)
{
  g_autofree gchar *report = test_file_new ("report.tar.gz", NULL, 0);
  g_autofree gchar *line =
      g_strdup_printf ("'%s' -o %s %s", CHECK_TOOL, report, arguments);
  gchar *output;
  gint status;

  fail_unless (g_spawn_command_line_sync (line, &output, NULL, &status, NULL));
  g_print ("%s", output);
  fail_unless (WIFEXITED (status));
  fail_unless_equals_int (WEXITSTATUS (status), expected_status);
  return output;
}

static void
assert_verdict (const gchar *output, const gchar *check, const gchar *verdict)
{
  g_autofree gchar *pattern = g_strdup_printf (" %s +%s", check, verdict);

  fail_unless (g_regex_match_simple (pattern, output, 0, 0), "%s is not '%s'",
      check, verdict);
}

GST_START_TEST (finds_and_passes_a_sound_camera)
{
  g_autofree gchar *output = NULL;

  rig_load (&(Rig){ "unicam stamps=0", "ams-mira220" });
  output = run_tool ("--size=400x400", 0);
  assert_verdict (output, "frame-rate", "pass");
  assert_verdict (output, "pattern-12", "pass");
  assert_verdict (output, "exposure-delay", "pass");
  assert_verdict (output, "hflip", "pass");
  fail_unless_equals_int (rig_get ("strobe_us"), 0);
}
GST_END_TEST

/* The chip here draws only one of the patterns. */
GST_START_TEST (passes_with_register_control)
{
  g_autofree gchar *output = NULL;

  rig_load (&(Rig){ "rp1-cfe stamps=0", "ams-mira220" });
  output = run_tool ("--size=400x400 --skip=pattern-8,pattern-10,pattern-12 "
                     "mira220src i2c-force=true",
      0);
  assert_verdict (output, "gain-delay", "pass");
  assert_verdict (output, "vflip", "pass");
  assert_verdict (output, "trigger", "pass");
  fail_unless_equals_int (rig_get ("strobe_us"), 0);
}
GST_END_TEST

GST_START_TEST (fails_a_cable_that_loses_frames)
{
  g_autofree gchar *output = NULL;

  rig_load (&(Rig){ "unicam stamps=0 lose_every=9", "ams-mira220" });
  output = run_tool ("--size=400x400 --only=lost-frames", 1);
  assert_verdict (output, "lost-frames", "FAIL");
}
GST_END_TEST

GST_START_TEST (says_what_it_saw_instead)
{
  g_autofree gchar *output = NULL;

  rig_load (&(Rig){ "rkisp1", "stranger" });
  output = run_tool ("", 1);
  fail_unless (strstr (output, "imx296") && strstr (output, "rkisp1"));
}
GST_END_TEST

void
add_self_check_tests (TCase *tcase)
{
  tcase_add_test (tcase, finds_and_passes_a_sound_camera);
  tcase_add_test (tcase, passes_with_register_control);
  tcase_add_test (tcase, fails_a_cable_that_loses_frames);
  tcase_add_test (tcase, says_what_it_saw_instead);
}
