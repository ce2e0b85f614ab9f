/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "runner.h"
#include "checks.h"

/* A sensor that has stopped would make every further check wait for it. */
#define MAX_ERRORS_IN_A_ROW 2

typedef enum {
  NEEDS_NOTHING,
  NEEDS_STREAM, /* running, with counts that can be read */
  NEEDS_TWO_SHOTS, /* a stream; a failure counts only if the scene was still */
  NEEDS_SCENE, /* the same, and well lit */
} Need;

typedef struct {
  const gchar *name;
  CheckFunc *run;
  Need need;
  const gchar *property; /* that the source must have */
  const gchar *argument;
} Check;

/* The white level tells the later checks how much light they may use, and the
 * delays how long they must wait. */
static const Check checks[] = {
  { "stream", check_stream },
  { "frame-rate", check_frame_rate },
  { "lost-frames", check_lost_frames },
  { "white-level", check_white_level, NEEDS_STREAM },
  { "exposure-delay", check_exposure_delay, NEEDS_SCENE },
  { "gain-delay", check_gain_delay, NEEDS_SCENE },
  { "context-delay", check_context_delay, NEEDS_SCENE, "context" },
  { "strobe-delay", check_strobe_delay, NEEDS_SCENE, "strobe" },
  { "black-level", check_black_level, NEEDS_TWO_SHOTS },
  { "exposure", check_exposure, NEEDS_TWO_SHOTS },
  { "analogue-gain", check_gain, NEEDS_SCENE, NULL, "analogue-gain" },
  { "digital-gain", check_gain, NEEDS_SCENE, "digital-gain", "digital-gain" },
  { "color-filter", check_color_filter, NEEDS_SCENE },
  { "hflip", check_flip, NEEDS_SCENE, "hflip", "hflip" },
  { "vflip", check_flip, NEEDS_SCENE, "vflip", "vflip" },
  { "window", check_window, NEEDS_SCENE, "offset-x" },
  { "pattern-8", check_pattern, NEEDS_NOTHING, "test-pattern", "8" },
  { "pattern-10", check_pattern, NEEDS_NOTHING, "test-pattern", "10" },
  { "pattern-12", check_pattern, NEEDS_NOTHING, "test-pattern", "12" },
  { "trigger", check_trigger, NEEDS_NOTHING, "trigger-mode" },
  { "damaged-frames", check_damaged_frames },
};

CheckResult
check_result (CheckVerdict verdict, const gchar *format, ...)
{
  CheckResult result = { verdict };
  va_list args;

  va_start (args, format);
  result.text = g_strdup_vprintf (format, args);
  va_end (args);
  return result;
}

static gboolean
validate_names (GStrv names, GError **error)
{
  const gchar *known[G_N_ELEMENTS (checks) + 1] = { NULL };

  for (guint i = 0; i < G_N_ELEMENTS (checks); i++)
    known[i] = checks[i].name;
  for (; names && *names; names++) {
    if (!g_strv_contains (known, *names)) {
      g_autofree gchar *list = g_strjoinv (", ", (GStrv) known);

      g_set_error (error, CHECK_ERROR, 0,
          "There is no check '%s'. The checks are %s.", *names, list);
      return FALSE;
    }
  }
  return TRUE;
}

gboolean
check_plan_validate (const CheckPlan *plan, GError **error)
{
  return validate_names (plan->only, error) &&
      validate_names (plan->skip, error);
}

static gboolean
is_planned (const CheckPlan *plan, const Check *check)
{
  return check->run == check_stream ||
      ((!plan->only ||
           g_strv_contains ((const gchar *const *) plan->only, check->name)) &&
          !(plan->skip &&
              g_strv_contains ((const gchar *const *) plan->skip,
                  check->name)));
}

static void
resume_stream (CheckSession *session)
{
  if (GST_STATE (session->camera->source) != GST_STATE_PLAYING)
    check_camera_start (session->camera, session->format, FALSE);
}

static CheckResult
measure (CheckSession *session, const Check *check)
{
  CheckScene *scene = &session->scene;
  CheckResult result;

  if (check->need >= NEEDS_STREAM)
    resume_stream (session);
  if (check->need == NEEDS_SCENE && check_scene_prepare (scene))
    return NOT_MEASURABLE ("%s", scene->obstacle);
  if (session->camera->error)
    return CAMERA_FAILED;
  result = check->run (session, check->argument);

  if (result.verdict == CHECK_FAIL && check->need >= NEEDS_TWO_SHOTS &&
      !scene->obstacle && !session->camera->error) {
    resume_stream (session);
    if (check_scene_has_changed (scene)) {
      g_free (result.text);
      result = NOT_MEASURABLE ("The scene moved or flickered. Fix the camera, "
                               "and use daylight or a steady lamp.");
      scene->is_prepared = FALSE;
      scene->flicker = 0;
    }
  }
  return result;
}

static void
save_picture (CheckSession *session)
{
  g_autoptr (CheckFrame) frame = NULL;
  CheckScene *scene = &session->scene;
  CheckShot shot;

  resume_stream (session);
  for (guint i = 0; i < 2; i++) {
    gdouble exposure_us = i == 1           ? CHECK_SHORTEST
        : scene->reference.exposure_us > 0 ? scene->reference.exposure_us
                                           : 5000;

    check_scene_shoot (scene, exposure_us, 1, 1, &shot);
    g_clear_pointer (&frame, check_frame_free);
    if ((frame = check_camera_pull (session->camera)))
      check_report_add_frame (session->report, i == 1 ? "dark" : "scene",
          frame);
  }
}

/* Returns whether the camera was at fault. */
static gboolean
take_camera_error (CheckCamera *camera, CheckResult *result)
{
  if (!camera->error)
    return FALSE;
  check_camera_stop (camera);
  g_free (result->text);
  *result = (CheckResult){ CHECK_FAIL, g_steal_pointer (&camera->error) };
  return TRUE;
}

static void
take_control (CheckSession *session)
{
  CheckCamera *camera = session->camera;

  session->may_light_strobe = check_camera_get_number (camera, "strobe");
  if (session->may_light_strobe)
    check_camera_set (camera, "strobe", "false");
  check_camera_set (camera, "ae-enable", "false");
  /* An upload may have chosen otherwise. */
  check_camera_set (camera, "trigger-mode", "off");
  check_camera_set (camera, "test-pattern", "off");
}

gboolean
check_run (CheckCamera *camera, const CheckPlan *plan, CheckReport *report)
{
  static const gchar *const verdicts[] = { "pass", "FAIL", "not measurable" };
  g_autofree CheckSession *session = g_new0 (CheckSession, 1);
  guint totals[G_N_ELEMENTS (verdicts)] = { 0 };
  guint n_planned = 0, n_done = 0, n_errors = 0;

  session->camera = camera;
  session->report = report;
  session->format = plan->format;
  check_scene_init (&session->scene, camera);
  take_control (session);
  for (guint i = 0; i < G_N_ELEMENTS (checks); i++)
    n_planned += is_planned (plan, &checks[i]);

  for (const Check *check = checks; n_done < n_planned &&
       n_errors < MAX_ERRORS_IN_A_ROW && !check_camera_is_interrupted ();
       check++) {
    g_autofree gchar *label = NULL, *heading = NULL;
    guint n_frames = camera->n_frames;
    CheckResult result;

    if (!is_planned (plan, check))
      continue;
    label = g_strdup_printf ("%2u/%u %-15s", ++n_done, n_planned, check->name);
    check_report_show_progress (report, label);
    result = check->property && !check_camera_has (camera, check->property)
        ? NOT_MEASURABLE ("This sensor has no %s.", check->property)
        : measure (session, check);
    if (take_camera_error (camera, &result))
      n_errors++;
    else if (camera->n_frames > n_frames)
      n_errors = 0;

    heading = g_strdup_printf ("%s%s: ", label, verdicts[result.verdict]);
    check_report_print_wrapped (report, heading, result.text);
    g_free (result.text);
    totals[result.verdict]++;

    if (check->run == check_stream) {
      check_camera_stop (camera);
      /* Later ones are the check's own doing, as it tries the limits. */
      for (guint i = 0; i < camera->warnings->len; i++)
        check_report_print_wrapped (report,
            "      Warning: ", camera->warnings->pdata[i]);
      if (result.verdict == CHECK_FAIL)
        n_errors = MAX_ERRORS_IN_A_ROW;
    }
  }
  if (n_errors < MAX_ERRORS_IN_A_ROW)
    save_picture (session);
  check_camera_stop (camera);

  check_report_print (report, "%u passed, %u failed, %u not measurable",
      totals[CHECK_PASS], totals[CHECK_FAIL], totals[CHECK_NOT_MEASURABLE]);
  if (n_done < n_planned)
    check_report_print (report, ", %u not run", n_planned - n_done);
  check_report_print (report, ".\n");
  return totals[CHECK_FAIL] == 0 && n_done == n_planned;
}
