/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks of when frames come, which need no light. */

#include "config.h"

#include "checks.h"

#include <math.h>

#define N_TIMED_FRAMES 60
#define MIN_TIMED_FRAMES 12
#define MAX_TIMED_S 3.0
/* These wait in the driver while the pipeline starts. */
#define N_FIRST_FRAMES 3
#define RATE_TOLERANCE 0.02

#define N_TRIGGERS 5
#define TRIGGER_PATIENCE_MS 2000
#define SILENCE_MS 300

/* The median slope, which a few late timestamps do not move. */
static void
find_rate (const gdouble *seconds, const gdouble *numbers, guint n,
    CheckTiming *timing)
{
  gdouble rates[N_TIMED_FRAMES / 2];
  guint half = n / 2;

  for (guint i = 0; i < half; i++)
    rates[i] = (numbers[i + half] - numbers[i]) /
        MAX (seconds[i + half] - seconds[i], 1e-9);
  timing->measured_fps = check_quantile (rates, half, 0.5);
  timing->jitter = (check_quantile (rates, half, 0.75) -
                       check_quantile (rates, half, 0.25)) /
      timing->measured_fps;
  timing->n_frames = n;
  timing->n_lost_frames = MAX (numbers[n - 1] - numbers[0] + 1 - n, 0);
}

static void
time_frames (CheckSession *session)
{
  gdouble seconds[N_TIMED_FRAMES], numbers[N_TIMED_FRAMES];
  guint n = 0;

  for (guint i = 0; n < N_TIMED_FRAMES; i++) {
    g_autoptr (CheckFrame) frame = check_camera_pull (session->camera);

    if (!frame)
      return;
    if (i < N_FIRST_FRAMES)
      continue;
    seconds[n] =
        (gdouble) GST_BUFFER_PTS (gst_sample_get_buffer (frame->sample)) /
        GST_SECOND;
    numbers[n++] = check_frame_get (frame, "sequence");
    if (n >= MIN_TIMED_FRAMES && seconds[n - 1] - seconds[0] > MAX_TIMED_S)
      break;
  }
  find_rate (seconds, numbers, n, &session->timing);
}

CheckResult
check_stream (CheckSession *session, const gchar *unused)
{
  CheckCamera *camera = session->camera;
  g_autoptr (CheckFrame) frame = NULL;
  gint rate_n = 0, rate_d = 1;

  if (!check_camera_open (camera))
    return CAMERA_FAILED;
  if (check_camera_get_number (camera, "strobe") && session->may_light_strobe)
    check_camera_set (camera, "strobe", "true"); /* which spares a warning */
  else if (check_camera_get_number (camera, "strobe"))
    return FAIL ("Not started, as this kernel driver fires the strobe with "
                 "every frame. If no lamp is fitted, or it is safe to light, "
                 "add strobe=true.");

  /* Packed frames cost the host least, so it is least likely to lose any. */
  check_camera_start (camera, session->format, TRUE);
  time_frames (session);
  if (!(frame = check_camera_pull (camera)))
    return CAMERA_FAILED;
  gst_structure_get_fraction (frame->caps, "framerate", &rate_n, &rate_d);
  session->timing.claimed_fps = (gdouble) rate_n / rate_d;
  return PASS ("%ux%u, %u bits, %s", frame->width, frame->height, frame->depth,
      gst_structure_get_string (frame->caps, "format"));
}

CheckResult
check_frame_rate (CheckSession *session, const gchar *unused)
{
  const CheckTiming *timing = &session->timing;
  gdouble measured = timing->measured_fps, claimed = timing->claimed_fps;
  gboolean has_line_clock = check_camera_has (session->camera, "line-clock");
  gdouble error;

  if (claimed == 0)
    return NOT_MEASURABLE ("Frames come at %.2f fps, but this connection "
                           "states no rate to compare with.",
        measured);
  error = fabs (measured / claimed - 1);
  if (error <= RATE_TOLERANCE)
    return PASS ("%.2f fps, for %.2f in the caps", measured, claimed);
  if (error <= 2 * timing->jitter)
    return NOT_MEASURABLE ("The timestamps scatter by %.0f %%. Stop other "
                           "programs, and try again.",
        100 * timing->jitter);
  return FAIL (
      "%.2f fps, but the caps say %.2f. The sensor's clock is probably "
      "%.3f times what the driver assumes. %s",
      measured, claimed, measured / claimed,
      has_line_clock
          ? "Multiply line-clock by that; the report's log has its value."
          : check_camera_has (session->camera, "clock-frequency")
          ? "Set clock-frequency to one that the host can make."
          : "Check that the sensor's input clock is 38.4 MHz.");
}

CheckResult
check_lost_frames (CheckSession *session, const gchar *unused)
{
  const CheckTiming *timing = &session->timing;

  if (timing->n_lost_frames == 0)
    return PASS ("none of %u", timing->n_frames);
  return FAIL ("%u of %u. The host is too busy, or the link drops frames. Stop "
               "other programs, try a lower --rate, and check the cable.",
      timing->n_lost_frames, timing->n_frames + timing->n_lost_frames);
}

CheckResult
check_damaged_frames (CheckSession *session, const gchar *unused)
{
  const CheckCamera *camera = session->camera;

  if (camera->n_damaged_frames == 0)
    return PASS ("none of %u", camera->n_frames);
  return FAIL ("%u of %u have missing rows or bad words. Reseat or shorten the "
               "cable, or lower the link's rate.",
      camera->n_damaged_frames, camera->n_frames);
}

static CheckResult
fire_triggers (CheckCamera *camera)
{
  g_autoptr (CheckFrame) unasked = NULL;
  const gchar *refusal;

  if (!check_camera_wait_until_running (camera))
    return CAMERA_FAILED;
  if ((refusal = check_camera_find_refusal (camera, "trigger-mode")))
    return NOT_MEASURABLE ("%s", refusal);

  for (guint i = 0; i < N_TRIGGERS; i++) {
    g_autoptr (CheckFrame) frame = NULL;
    gboolean is_sent = FALSE;

    g_signal_emit_by_name (camera->source, "software-trigger", &is_sent);
    if (!is_sent)
      return NOT_MEASURABLE ("%s", check_camera_get_last_warning (camera));
    frame = check_camera_try_pull (camera, TRIGGER_PATIENCE_MS);
    if (!frame)
      return FAIL ("Trigger %u of %u gave no frame. Check the wire to the "
                   "trigger pin. Some receivers hold a frame back until the "
                   "next one begins.",
          i + 1, N_TRIGGERS);
    /* A sensor may miss a pulse that follows its readout at once. */
    g_usleep (20000);
  }
  unasked = check_camera_try_pull (camera, SILENCE_MS);
  if (unasked)
    return FAIL (
        "Frames come without a trigger. Check that nothing else drives "
        "the trigger pin, and that it does not float.");
  return PASS ("%u triggers gave %u frames", N_TRIGGERS, N_TRIGGERS);
}

CheckResult
check_trigger (CheckSession *session, const gchar *unused)
{
  CheckCamera *camera = session->camera;
  g_autoptr (GstStructure) format = gst_structure_copy (session->format);
  GParamSpec *mode =
      g_object_class_find_property (G_OBJECT_GET_CLASS (camera->source),
          "trigger-mode");
  CheckResult result;

  if (!mode)
    return NOT_MEASURABLE ("This sensor has no trigger.");
  if (check_camera_get_number (camera, "frame-sync"))
    return NOT_MEASURABLE ("frame-sync=true uses the trigger pin.");

  check_camera_stop (camera);
  check_camera_set_number (camera, "exposure-time", 1000);
  check_camera_set (camera, "trigger-mode",
      g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (mode)->enum_class,
          "software")
          ? "software"
          : "external");
  gst_structure_remove_field (format, "framerate");
  check_camera_start (camera, format, TRUE);
  result = fire_triggers (camera);
  check_camera_stop (camera);
  check_camera_set (camera, "trigger-mode", "off");
  return result;
}
