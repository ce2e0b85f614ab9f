/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that a change shows in the very frame whose meta first has it. */

#include "config.h"

#include "checks.h"

#include <math.h>

#define N_CHANGES 4
#define MAX_FRAMES_A_CHANGE 30
#define MIN_STEP 0.02 /* of full scale */

/* A property, whose field in the meta has the same name, with two values that
 * give different brightness. */
typedef struct {
  const gchar *name;
  gdouble values[2];
  gdouble exposure_us;

  CheckShot shots[2];
  GValue shown[2]; /* what the meta says of each */
} Switch;

typedef struct {
  guint n_late; /* frames whose picture is behind the meta, in one change */
  guint n_early;
  guint n_complete_changes;
} Tally;

static void
shoot_side (CheckScene *scene, Switch *sw, guint side)
{
  gboolean is_exposure = g_str_equal (sw->name, "exposure-time");
  gboolean is_gain = g_str_equal (sw->name, "analogue-gain");
  g_autoptr (CheckFrame) frame = NULL;
  const GValue *shown;

  check_camera_set_number (scene->camera, sw->name, sw->values[side]);
  check_scene_shoot (scene, is_exposure ? sw->values[side] : sw->exposure_us,
      is_gain ? sw->values[side] : 1, 1, &sw->shots[side]);
  frame = check_camera_pull (scene->camera);
  if (frame && (shown = gst_structure_get_value (frame->meta, sw->name)))
    gst_value_init_and_copy (&sw->shown[side], shown);
}

static void
watch_change (CheckScene *scene, const Switch *sw, guint side, Tally *tally)
{
  const CheckPatch *before = sw->shots[!side].patches;
  gdouble step =
      check_patches_get_signal (sw->shots[side].patches, before, 0.5);
  guint n_late = 0, n_early = 0, n_agreeing = 0;

  check_camera_set_number (scene->camera, sw->name, sw->values[side]);
  for (guint i = 0; i < MAX_FRAMES_A_CHANGE && n_agreeing < 2; i++) {
    g_autoptr (CheckFrame) frame = check_camera_pull_undamaged (scene->camera);
    CheckPatch patches[CHECK_N_PATCHES];
    const GValue *shown;
    gdouble progress;

    if (!frame)
      return;
    if (!(shown = gst_structure_get_value (frame->meta, sw->name)))
      continue;
    check_frame_get_patches (frame, patches);
    progress = check_patches_get_signal (patches, before, 0.5) / step;
    if (gst_value_compare (shown, &sw->shown[!side]) == GST_VALUE_EQUAL)
      n_early += progress > 0.25;
    else if (progress < 0.75)
      n_late++;
    else
      n_agreeing++;
  }
  tally->n_late = MAX (tally->n_late, n_late);
  tally->n_early = MAX (tally->n_early, n_early);
  tally->n_complete_changes += n_agreeing > 0;
}

static CheckResult
judge_switch (CheckSession *session, Switch *sw)
{
  CheckScene *scene = &session->scene;
  const gchar *refusal;
  Tally tally = { 0 };
  guint n_wrong;

  shoot_side (scene, sw, 1);
  shoot_side (scene, sw, 0);
  if ((refusal = check_camera_find_refusal (scene->camera, sw->name)))
    return NOT_MEASURABLE ("%s", refusal);
  if (!G_IS_VALUE (&sw->shown[0]) || !G_IS_VALUE (&sw->shown[1]) ||
      gst_value_compare (&sw->shown[0], &sw->shown[1]) == GST_VALUE_EQUAL)
    return NOT_MEASURABLE ("This connection cannot change %s.", sw->name);
  if (fabs (check_patches_get_signal (sw->shots[1].patches,
          sw->shots[0].patches, 0.5)) < MIN_STEP)
    return NOT_MEASURABLE ("%s changes the picture too little.", sw->name);

  for (guint i = 0; i < N_CHANGES; i++)
    watch_change (scene, sw, !(i % 2), &tally);
  n_wrong = MAX (tally.n_late, tally.n_early);
  if (n_wrong > 0)
    return FAIL (
        "The picture changes %u frame%s %s the meta. The driver assumes "
        "another delay, so metas, cycles and auto exposure are wrong "
        "after a change. Please report this.",
        n_wrong, n_wrong == 1 ? "" : "s",
        tally.n_late >= tally.n_early ? "after" : "before");
  if (tally.n_complete_changes < N_CHANGES)
    return FAIL ("A change did not reach the meta in %u frames. Please report "
                 "this.",
        MAX_FRAMES_A_CHANGE);
  return PASS ("%u changes showed in the frame that the meta names", N_CHANGES);
}

static CheckResult
check_switch (CheckSession *session, const gchar *name, gdouble resting,
    gdouble other)
{
  g_autofree Switch *sw = g_new0 (Switch, 1);
  guint n_settling_frames = session->scene.n_settling_frames;
  CheckResult result;

  /* Until this switch is timed, nothing says when its picture has settled. */
  session->scene.n_settling_frames = CHECK_MAX_LATE_FRAMES;
  sw->name = name;
  sw->values[0] = resting;
  sw->values[1] = other;
  sw->exposure_us = session->scene.reference.exposure_us / 2;
  result = judge_switch (session, sw);
  session->scene.n_settling_frames = n_settling_frames;
  check_camera_set_number (session->camera, name, resting);
  for (guint i = 0; i < 2; i++)
    g_value_unset (&sw->shown[i]);
  return result;
}

CheckResult
check_exposure_delay (CheckSession *session, const gchar *unused)
{
  const CheckScene *scene = &session->scene;
  CheckResult result =
      check_switch (session, "exposure-time", scene->reference.exposure_us,
          MAX (scene->reference.exposure_us / 3, scene->dark.exposure_us));

  session->exposure_is_prompt = result.verdict == CHECK_PASS;
  return result;
}

CheckResult
check_gain_delay (CheckSession *session, const gchar *unused)
{
  CheckResult result = check_switch (session, "analogue-gain", 1, 2);

  /* The later checks can then trust the meta. */
  if (session->exposure_is_prompt && result.verdict != CHECK_FAIL)
    session->scene.n_settling_frames = 0;
  return result;
}

CheckResult
check_context_delay (CheckSession *session, const gchar *unused)
{
  CheckResult result;

  check_camera_set_number (session->camera, "context-b-exposure-time",
      session->scene.reference.exposure_us);
  result = check_switch (session, "context", 0, 1);
  check_camera_set_number (session->camera, "context-b-exposure-time", 0);
  return result;
}

CheckResult
check_strobe_delay (CheckSession *session, const gchar *unused)
{
  if (!session->may_light_strobe)
    return NOT_MEASURABLE (
        "The strobe stays off. Add strobe=true to light it.");
  return check_switch (session, "strobe", FALSE, TRUE);
}
