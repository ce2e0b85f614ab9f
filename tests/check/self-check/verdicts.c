/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Right sensors pass, and each wrong habit fails its own line. The emulator is
 * not paced, so a busy machine loses no frame. */

#include "tool.h"

#define EMULATOR " device=emulator:paced=0"
#define WHOLE_MIRA030 "mira030src" EMULATOR
#define MIRA030 "--size=256x192 " WHOLE_MIRA030
#define MIRA130 "--size=320x320 mira130src" EMULATOR
#define MIRA220 "--size=640x480 mira220src" EMULATOR
#define NANEYEC "naneyecsrc" EMULATOR

#define NANEYEC_LACKS \
  "context-delay strobe-delay digital-gain hflip vflip window pattern-8 " \
  "pattern-10 pattern-12 trigger"
#define LEVELS \
  "--only=white-level,exposure-delay,gain-delay,black-level,exposure," \
  "analogue-gain "

static const struct {
  const gchar *call;
  const gchar *not_measurable;
} right[] = {
  { WHOLE_MIRA030, "context-delay strobe-delay" },
  { MIRA030 " interface=lvds bit-depth=8 vflip=true strobe=true",
      "context-delay" },
  { MIRA130 ",defects=2000", "context-delay strobe-delay" },
  { MIRA220 " strobe=true", "digital-gain" },
  { "--size=1280x640 mira220src" EMULATOR ",variant=rgb",
      "strobe-delay digital-gain" },
  { MIRA220 ",variant=rgbir,link=csi2",
      "strobe-delay digital-gain color-filter" },
  { NANEYEC, NANEYEC_LACKS },
  { NANEYEC ",variant=rgb color-filter=bggr interface=lvds", NANEYEC_LACKS },
};

GST_START_TEST (right_sensors_pass)
{
  g_autoptr (ToolRun) run = tool_run ("%s", right[__i__].call);

  tool_assert_failures (run, "");
  tool_assert_lines (run, "not measurable", right[__i__].not_measurable);
}
GST_END_TEST;

static const struct {
  const gchar *call;
  const gchar *failures;
  const gchar *words;
} wrong[] = {
  { MIRA030 ",absent", "stream", "20 not run" },
  { MIRA030 ",clock-factor=1.05", "frame-rate", "1\\.050 times.*line-clock" },
  { MIRA030 ",drop=20", "lost-frames", "1 of 61" },
  { MIRA030 ",corrupt=90", "damaged-frames", "1 of \\d+ have" },
  { MIRA030 ",clip=0.8", "white-level", "clip at 818, but the meta says 1023" },
  { MIRA030 ",black-error=0.03", "black-level", "blc::level=67" },
  { MIRA030 ",late-exposure=1", "exposure-delay", "1 frame after" },
  { MIRA030 ",late-gain=8", "gain-delay", "8 frames after" },
  { MIRA030 ",exposure-exponent=0.85", "exposure", "of the light of" },
  { MIRA030 ",exposure-exponent=0,light=3", "exposure", "does not follow" },
  /* 3.25 ^ 0.9 is 2.889, measured from rounded counts. */
  { MIRA030 ",gain-exponent=0.9", "analogue-gain digital-gain",
      "3\\.25 acts as 2\\.(8[7-9]|90)" },
  { MIRA030 ",ignore-flips", "hflip vflip", "does not turn over" },
  { "--only=hflip,window " WHOLE_MIRA030 ",window-shift=2", "window",
      "\\+2,\\+2 pixels" },
  { "--only=hflip,window " WHOLE_MIRA030 ",window-shift=-40", "window",
      "another part" },
  { MIRA030 ",ignore-triggers", "trigger", "gave no frame" },
  { MIRA030 ",trigger-rate=50", "trigger", "without a trigger" },
  { WHOLE_MIRA030 ",bit-order=low-bits-swapped", "pattern-10 pattern-12",
      "run backwards" },
  { "--only=pattern-8,pattern-10,pattern-12 " MIRA130 ",bit-order=reversed",
      "pattern-8 pattern-10 pattern-12", "run backwards" },
  { "--only=pattern-12 " MIRA220 ",bit-order=reversed", "pattern-12",
      "run backwards" },
  { "--only=exposure-delay,gain-delay,context-delay,strobe-delay " MIRA220
    ",late-exposure=2 strobe=true",
      "exposure-delay context-delay strobe-delay", "2 frames after" },
  { "--only=frame-rate " MIRA220 ",clock-factor=0.9", "frame-rate", "38\\.4" },
  { "--only=frame-rate " NANEYEC ",spi-core-clock=200000000", "frame-rate",
      "clock-frequency" },
  { LEVELS NANEYEC ",late-gain=1", "gain-delay", "1 frame after" },
  { LEVELS NANEYEC ",gain-exponent=0.8,exposure-exponent=0.8",
      "exposure analogue-gain", "acts as" },
  { "--only=color-filter " NANEYEC ",variant=rgb", "color-filter",
      "color-filter=bggr" },
  { "--only=color-filter " NANEYEC ",variant=rgb color-filter=grbg",
      "color-filter", "do not lie as in grbg" },
  { MIRA030 ",unplug=75", "white-level exposure-delay", "16 not run" },
};

GST_START_TEST (a_wrong_habit_fails_its_line)
{
  g_autoptr (ToolRun) run = tool_run ("%s", wrong[__i__].call);

  tool_assert_failures (run, wrong[__i__].failures);
  tool_assert_says (run, wrong[__i__].words);
}
GST_END_TEST;

static const struct {
  const gchar *call;
  const gchar *words;
} bad_scenes[] = {
  { MIRA030 ",light=0", "exposure +not measurable: The scene is too dark" },
  { MIRA030 ",light=0", "black-level +pass" },
  { MIRA030 ",light=100000", "exposure +not measurable: .* too bright" },
  { NANEYEC ",light=30", "exposure +not measurable: .* too bright" },
  { MIRA030 ",flicker=50,light=4", "exposure +not measurable: .* flicker" },
  /* The lamp changes in the midst of the checks. */
  { MIRA030 ",light-step=300:0.7", "not measurable: The scene moved" },
  /* The chart's moving disc is all that this window shows. */
  { "--size=320x64 " WHOLE_MIRA030 " offset-y=372", "hflip +not measurable" },
  { "--size=64x64 " WHOLE_MIRA030 " offset-x=0 offset-y=296",
      "hflip +not measurable: The scene is too even" },
  { MIRA130 " hdr=true", "exposure +not measurable: .* HDR" },
};

GST_START_TEST (a_bad_scene_is_no_failure)
{
  g_autoptr (ToolRun) run =
      tool_run ("--skip=trigger %s", bad_scenes[__i__].call);

  tool_assert_failures (run, "");
  tool_assert_says (run, bad_scenes[__i__].words);
}
GST_END_TEST;

static Suite *
verdicts_suite (void)
{
  Suite *suite = suite_create ("verdicts");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, right_sensors_pass, 0, G_N_ELEMENTS (right));
  tcase_add_loop_test (tests, a_wrong_habit_fails_its_line, 0,
      G_N_ELEMENTS (wrong));
  tcase_add_loop_test (tests, a_bad_scene_is_no_failure, 0,
      G_N_ELEMENTS (bad_scenes));
  return suite;
}

GST_CHECK_MAIN (verdicts);
