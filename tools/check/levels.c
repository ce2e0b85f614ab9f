/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks of how counts follow light. All but the black level's work on
 * differences between shots, so that a wrong black level fails one line. */

#include "config.h"

#include "checks.h"

#include <math.h>

#define LEVEL_TOLERANCE 0.015 /* of full scale */
#define LINEARITY_TOLERANCE 0.03 /* of the reference's light */
#define GAIN_TOLERANCE 0.05
#define MIN_CLIPPED_PATCHES 24
/* More light than this at the shortest exposure hides the black level. */
#define MAX_LIGHT_IN_DARK 0.05
#define MIN_COUNTS_AT_UNIT_GAIN 16

/* The level at which patches stay when their light falls, or NAN. */
static gdouble
find_plateau (const CheckShot *dark, const CheckShot *bright,
    const CheckShot *brightest)
{
  gdouble levels[CHECK_N_PATCHES];
  guint n = 0;

  for (guint i = 0; i < CHECK_N_PATCHES; i++) {
    gdouble peak = brightest->patches[i].peak;

    if (peak - dark->patches[i].peak > 0.1 &&
        fabs (peak - bright->patches[i].peak) < 0.005)
      levels[n++] = peak;
  }
  return n < MIN_CLIPPED_PATCHES ? NAN : check_quantile (levels, n, 0.5);
}

CheckResult
check_white_level (CheckSession *session, const gchar *unused)
{
  CheckScene *scene = &session->scene;
  CheckShot dark, bright, brightest = { 0 };
  gdouble level = NAN, counts, claimed;
  const gchar *obstacle;

  for (guint gain = 1; gain <= 4 && isnan (level); gain *= 4) {
    check_scene_shoot (scene, CHECK_SHORTEST, gain, 1, &dark);
    if ((obstacle = check_scene_find_obstacle (scene, &dark)))
      return NOT_MEASURABLE ("%s", obstacle);
    check_scene_shoot (scene, CHECK_LONGEST, gain, 1, &brightest);
    if (isnan (brightest.exposure_us))
      break;
    check_scene_shoot (scene, 0.75 * brightest.exposure_us, gain, 1, &bright);
    if (bright.exposure_us < 0.9 * brightest.exposure_us)
      level = find_plateau (&dark, &bright, &brightest);
  }
  if (isnan (level))
    return NOT_MEASURABLE (
        "No part of the scene goes from dark to clipped. Let "
        "a quarter of it be bright.");

  scene->clip_level = level;
  counts = level * brightest.full_scale;
  claimed = brightest.white_level;
  if (isnan (claimed))
    return NOT_MEASURABLE (
        "Pixels clip at %.0f, but the meta has no white level "
        "to compare with.",
        counts);
  if (fabs (counts - claimed) <= LEVEL_TOLERANCE * brightest.full_scale)
    return PASS ("%.0f, for %.0f in the meta", counts, claimed);
  return FAIL (
      "Pixels clip at %.0f, but the meta says %.0f, so highlights will "
      "be wrong. The converter's range depends on the upload and the "
      "clock: check both.",
      counts, claimed);
}

CheckResult
check_black_level (CheckSession *session, const gchar *unused)
{
  CheckScene *scene = &session->scene;
  gdouble blacks[CHECK_N_PATCHES], light, counts, share;
  const CheckShot *dark = &scene->dark, *lit = &scene->reference;
  const gchar *obstacle = check_scene_prepare (scene);

  /* The darker the scene the better, so there need only be two shots. */
  if (scene->ignores_exposure || !(lit->exposure_us > dark->exposure_us))
    return NOT_MEASURABLE ("%s",
        obstacle ? obstacle : "The exposure is fixed.");

  /* Each patch's line through the two shots, at an exposure of 0. */
  share = dark->exposure_us / (lit->exposure_us - dark->exposure_us);
  for (guint i = 0; i < CHECK_N_PATCHES; i++)
    blacks[i] = dark->patches[i].mean -
        share * (lit->patches[i].mean - dark->patches[i].mean);
  light = share * check_patches_get_signal (lit->patches, dark->patches, 0.5);
  if (light > MAX_LIGHT_IN_DARK)
    return NOT_MEASURABLE ("The shortest exposure has too much light. Dim the "
                           "scene.");
  counts = check_quantile (blacks, CHECK_N_PATCHES, 0.5) * dark->full_scale;
  if (isnan (dark->black_level))
    return NOT_MEASURABLE ("The meta has no black level to compare with. Set "
                           "rawisp blc::level=%.0f.",
        MAX (counts, 0));
  if (fabs (counts - dark->black_level) <=
      (LEVEL_TOLERANCE / 2 + fabs (light) / 2) * dark->full_scale)
    return PASS ("%.1f, for %.0f in the meta", counts, dark->black_level);
  return FAIL ("%.1f, but the meta says %.0f. This chip or upload has another "
               "offset. Set rawisp blc::level=%.0f.",
      counts, dark->black_level, MAX (counts, 0));
}

CheckResult
check_exposure (CheckSession *session, const gchar *unused)
{
  static const gdouble shares[] = { 0.125, 0.25, 0.5, 0.75 };
  CheckScene *scene = &session->scene;
  const CheckShot *dark = &scene->dark, *lit = &scene->reference;
  const gchar *obstacle = check_scene_prepare (scene);
  gdouble span_us = lit->exposure_us - dark->exposure_us, worst = -1;

  if (scene->ignores_exposure)
    return FAIL ("%s The sensor may be sending a test pattern, or missing the "
                 "writes. Check `control` and the upload.",
        obstacle);
  if (obstacle)
    return NOT_MEASURABLE ("%s", obstacle);

  for (guint i = 0; i < G_N_ELEMENTS (shares); i++) {
    gdouble expected, measured;
    CheckShot shot;

    check_scene_shoot (scene, dark->exposure_us + shares[i] * span_us, 1, 1,
        &shot);
    expected = (shot.exposure_us - dark->exposure_us) / span_us;
    measured = check_scene_compare (scene, shot.patches, dark->patches,
        lit->patches, dark->patches);
    if (fabs (measured - expected) > LINEARITY_TOLERANCE)
      return FAIL (
          "%.0f us gives %.0f %% of the light of %.0f us, not %.0f %%. "
          "A lamp on the mains does this: try daylight. Otherwise the "
          "driver's exposure formula is wrong; please report it.",
          shot.exposure_us, 100 * measured, lit->exposure_us, 100 * expected);
    if (expected > 0 && expected < 1)
      worst = fmax (worst, fabs (measured - expected));
  }
  if (worst < 0)
    return NOT_MEASURABLE ("The scene clips after too few exposure steps. Dim "
                           "it.");
  return PASS ("linear within %.1f %% from %.0f to %.0f us", 100 * worst,
      dark->exposure_us, lit->exposure_us);
}

typedef struct {
  CheckShot dim;
  CheckShot bright;
  gdouble gain; /* the meta's */
} GainStep;

/* The black level may move with the gain, so each has its own dim shot. */
static void
shoot_gain (CheckScene *scene, gboolean is_digital, gdouble gain,
    gdouble exposure_us, GainStep *step)
{
  gdouble analogue = is_digital ? 1 : gain, digital = is_digital ? gain : 1;

  check_scene_shoot (scene, CHECK_SHORTEST, analogue, digital, &step->dim);
  check_scene_shoot (scene, exposure_us, analogue, digital, &step->bright);
  step->gain =
      is_digital ? step->bright.digital_gain : step->bright.analogue_gain;
}

static gdouble
find_max_gain (CheckScene *scene, const gchar *property)
{
  GParamSpec *pspec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (scene->camera->source),
          property);
  const CheckShot *dark = &scene->dark, *lit = &scene->reference;
  gdouble counts = lit->full_scale *
      check_patches_get_signal (lit->patches, dark->patches, 0.5);

  return fmin (G_PARAM_SPEC_DOUBLE (pspec)->maximum,
      fmin (counts / MIN_COUNTS_AT_UNIT_GAIN,
          lit->exposure_us / (2 * dark->exposure_us)));
}

CheckResult
check_gain (CheckSession *session, const gchar *property)
{
  /* One from each range of the sensors' gain tables. */
  static const gdouble analogue_gains[] = { 1.4, 2, 3.2, 6, 12, 24, 0 };
  static const gdouble digital_gains[] = { 1.5, 3, 6, 0 };
  CheckScene *scene = &session->scene;
  gboolean is_digital = g_str_equal (property, "digital-gain");
  gdouble max_gain = MIN (find_max_gain (scene, property), is_digital ? 6 : 24);
  gdouble exposure_us = scene->reference.exposure_us / MAX (max_gain, 1);
  gdouble worst = 0, highest = 0, tolerance;
  g_autofree GainStep *unit = g_new (GainStep, 1), *step = g_new (GainStep, 1);
  const gchar *refusal;
  guint n_steps = 0;

  if (max_gain < 1.4)
    return NOT_MEASURABLE ("The scene leaves no room for gain. Make it "
                           "moderately bright.");
  shoot_gain (scene, is_digital, 1, exposure_us, unit);
  /* The two shots may each be rounded by half a count. */
  tolerance = GAIN_TOLERANCE +
      1 /
          (unit->dim.full_scale *
              check_patches_get_signal (unit->bright.patches, unit->dim.patches,
                  0.75));

  for (const gdouble *gain = is_digital ? digital_gains : analogue_gains;
       *gain != 0 && highest < max_gain; gain++) {
    gdouble measured;

    shoot_gain (scene, is_digital, MIN (*gain, max_gain), exposure_us, step);
    measured = unit->gain *
        check_scene_compare (scene, step->bright.patches, step->dim.patches,
            unit->bright.patches, unit->dim.patches);
    if (fabs (measured / step->gain - 1) > tolerance)
      return FAIL ("A gain of %.2f acts as %.2f. The driver's gain table does "
                   "not fit this chip or upload. Use exposure in place of this "
                   "gain, and please report it.",
          step->gain, measured);
    if (!isnan (measured) && step->gain > fmax (highest, unit->gain)) {
      worst = MAX (worst, fabs (measured / step->gain - 1));
      highest = step->gain;
      n_steps++;
    }
    if (*gain >= max_gain || isnan (measured))
      break;
  }
  if (n_steps > 0)
    return PASS ("%u step%s up to %.2f, within %.1f %%", n_steps,
        n_steps == 1 ? "" : "s", highest, 100 * worst);
  if ((refusal = check_camera_find_refusal (scene->camera, property)))
    return NOT_MEASURABLE ("%s", refusal);
  return NOT_MEASURABLE ("%s has no other step that this connection and scene "
                         "allow.",
      property);
}
