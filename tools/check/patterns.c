/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that test patterns arrive bit for bit. No datasheet gives their
 * formulas, so these ask only what any such pattern must satisfy. */

#include "config.h"

#include "checks.h"

/* A kernel driver may start the sensor before it applies the pattern. */
#define N_FIRST_FRAMES 3
/* A gradient runs one way, but for the places where it starts again. */
#define MAX_BACKWARD_STEPS 0.05
#define N_SAMPLED_LINES 16

#define WRONG_BITS \
  "Bits are swapped or stuck. Check `packing` and `shift`, and the order and " \
  "polarity of the lanes."

static guint
count_differences (CheckFrame *a, CheckFrame *b)
{
  guint n = 0;

  for (guint y = 0; y < a->height; y++) {
    for (guint x = 0; x < a->width; x++)
      n += check_frame_get_count (a, x, y) != check_frame_get_count (b, x, y);
  }
  return n;
}

/* Adds the steps between neighbours that rise or fall against the rest. */
static void
count_steps (CheckFrame *frame, gboolean along_rows, guint *n_steps,
    guint *n_backward)
{
  guint length = along_rows ? frame->width : frame->height;
  guint breadth = along_rows ? frame->height : frame->width;
  guint n_up = 0, n_down = 0;

  for (guint line = 0; line < N_SAMPLED_LINES; line++) {
    guint at = (breadth - 1) * line / (N_SAMPLED_LINES - 1), last = 0;

    for (guint i = 0; i < length; i++) {
      guint count = check_frame_get_count (frame, along_rows ? i : at,
          along_rows ? at : i);

      n_up += i > 0 && count > last;
      n_down += i > 0 && count < last;
      last = count;
    }
  }
  *n_steps += n_up + n_down;
  *n_backward += MIN (n_up, n_down);
}

static CheckResult
judge_gradient (CheckFrame *frame, const gchar *name)
{
  guint n_steps = 0, n_backward = 0;

  count_steps (frame, TRUE, &n_steps, &n_backward);
  count_steps (frame, FALSE, &n_steps, &n_backward);
  if (n_steps == 0)
    return FAIL ("%s is one flat level. The receiver may be storing no data: "
                 "check the lanes and the data type.",
        name);
  if (n_backward > MAX_BACKWARD_STEPS * n_steps)
    return FAIL ("%u %% of the steps of %s run backwards. " WRONG_BITS,
        100 * n_backward / n_steps, name);
  return PASS ("%s", name);
}

/* A pattern that is made at 12 bits leaves some pixels of fewer bits empty. */
static CheckResult
judge_walking_ones (CheckFrame *frame, const gchar *name)
{
  guint seen = 0, n_wrong = 0;

  for (guint y = 0; y < frame->height; y++) {
    for (guint x = 0; x < frame->width; x++) {
      guint count = check_frame_get_count (frame, x, y);

      seen |= count;
      n_wrong += (count & (count - 1)) != 0;
    }
  }
  if (n_wrong > 0)
    return FAIL ("%u pixels of %s have several bits set. " WRONG_BITS, n_wrong,
        name);
  if (seen != frame->full_scale)
    return FAIL ("The bits 0x%03X are never set in %s. " WRONG_BITS,
        frame->full_scale & ~seen, name);
  return PASS ("%s", name);
}

static CheckResult
judge_stream (CheckSession *session, const gchar *name)
{
  CheckCamera *camera = session->camera;
  g_autoptr (CheckFrame) first = NULL;
  g_autoptr (CheckFrame) second = NULL;
  CheckResult result;
  guint n_different;

  for (guint i = 0; i <= N_FIRST_FRAMES; i++) {
    g_clear_pointer (&first, check_frame_free);
    first = check_camera_pull_undamaged (camera);
  }
  second = check_camera_pull_undamaged (camera);
  if (!first || !second)
    return CAMERA_FAILED;

  if ((n_different = count_differences (first, second)) > 0)
    result = FAIL ("%u pixels of %s differ between two frames. %s", n_different,
        name,
        n_different > first->width * first->height / 4
            ? "The sensor seems to send the scene instead. Please report this."
            : "The link has bit errors. Reseat or shorten the cable, or lower "
              "its rate.");
  else if (g_str_equal (name, "walking-ones"))
    result = judge_walking_ones (first, name);
  else
    result = judge_gradient (first, name);

  if (result.verdict == CHECK_FAIL) {
    g_autofree gchar *file = g_strdup_printf ("%s-%u", name, first->depth);

    check_report_add_frame (session->report, file, first);
  }
  return result;
}

static CheckResult
try_pattern (CheckSession *session, const GstStructure *format,
    const gchar *name)
{
  CheckResult result;

  check_camera_set (session->camera, "test-pattern", name);
  check_camera_start (session->camera, format, FALSE);
  result = judge_stream (session, name);
  check_camera_stop (session->camera);
  check_camera_set (session->camera, "test-pattern", "off");
  return result;
}

static const gchar *const *
list_patterns (CheckCamera *camera)
{
  static const gchar *const mira220[] = { "vertical-gradient",
    "diagonal-gradient", "walking-ones", NULL };
  static const gchar *const others[] = { "ramp", NULL };

  return check_camera_has (camera, "defect-correction") ? mira220 : others;
}

static CheckResult
try_patterns (CheckSession *session, const GstStructure *format)
{
  CheckCamera *camera = session->camera;
  g_autoptr (GString) intact = g_string_new (NULL);

  for (const gchar *const *name = list_patterns (camera); *name; name++) {
    CheckResult result = try_pattern (session, format, *name);

    if (result.verdict != CHECK_PASS)
      return result;
    g_string_append_printf (intact, "%s%s", intact->len ? ", " : "",
        result.text);
    g_free (result.text);

    /* Without the registers, there is only the first pattern. */
    if (check_camera_find_refusal (camera, "defect-correction"))
      break;
  }
  return PASS ("intact: %s", intact->str);
}

/* Asked at the usual depth: where nothing controls the sensor, another would
 * only be misread. */
static const gchar *
find_refusal (CheckSession *session)
{
  CheckCamera *camera = session->camera;

  if (!session->has_tried_pattern) {
    g_autoptr (CheckFrame) frame = NULL;

    check_camera_set (camera, "test-pattern", list_patterns (camera)[0]);
    check_camera_start (camera, session->format, TRUE);
    frame = check_camera_pull (camera);
    check_camera_stop (camera);
    check_camera_set (camera, "test-pattern", "off");
    session->has_tried_pattern = frame != NULL;
  }
  return check_camera_find_refusal (camera, "test-pattern");
}

CheckResult
check_pattern (CheckSession *session, const gchar *depth)
{
  CheckCamera *camera = session->camera;
  g_autoptr (GstStructure) format = gst_structure_copy (session->format);
  gdouble asked_depth = check_camera_get_number (camera, "bit-depth");
  gdouble correction = check_camera_get_number (camera, "defect-correction");
  g_autoptr (GstCaps) caps = NULL;
  const gchar *refusal = find_refusal (session);
  CheckResult result;

  if (refusal)
    return NOT_MEASURABLE ("%s", refusal);
  check_camera_stop (camera);
  gst_structure_remove_field (format, "framerate");
  check_camera_set (camera, "bit-depth", depth);
  /* It would take a walking bit for a defect. */
  check_camera_set (camera, "defect-correction", "off");
  check_camera_set_number (camera, "analogue-gain", 1);
  check_camera_set_number (camera, "digital-gain", 1);

  caps = check_camera_query (camera, format, FALSE);
  result = gst_caps_is_empty (caps)
      ? NOT_MEASURABLE ("This connection does not offer %s bits.", depth)
      : try_patterns (session, format);
  check_camera_set_number (camera, "bit-depth", asked_depth);
  check_camera_set_number (camera, "defect-correction", correction);
  return result;
}
