/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "scene.h"

#include <math.h>

/* Frames that may be on their way when a property is set. */
#define N_QUEUED_FRAMES 3
#define MAX_WAITING_FRAMES 40
#define N_FRAMES_A_SHOT 2

/* Fractions of the clip level. */
#define TARGET_LEVEL 0.65
#define MAX_LINEAR_LEVEL 0.9

#define MIN_SIGNAL 0.06 /* of full scale */
#define MIN_PATCHES 16
#define MAX_CHANGE 0.025

static const CheckPatch no_light[CHECK_N_PATCHES];

void
check_scene_init (CheckScene *scene, CheckCamera *camera)
{
  *scene = (CheckScene){ .camera = camera,
    .n_settling_frames = CHECK_MAX_LATE_FRAMES,
    .clip_level = 1 };
}

gdouble
check_patches_get_signal (const CheckPatch *bright, const CheckPatch *dim,
    gdouble quantile)
{
  gdouble signals[CHECK_N_PATCHES];

  for (guint i = 0; i < CHECK_N_PATCHES; i++)
    signals[i] = bright[i].mean - dim[i].mean;
  return check_quantile (signals, CHECK_N_PATCHES, quantile);
}

/* Reading these properties gives the step that the sensor really has. */
static gboolean
shows_settings (CheckCamera *camera, const CheckFrame *frame)
{
  static const gchar *const names[] = { "exposure-time", "analogue-gain",
    "digital-gain" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    gdouble shown = check_frame_get (frame, names[i]);

    if (fabs (shown / check_camera_get_number (camera, names[i]) - 1) > 0.05)
      return FALSE;
  }
  return !isnan (check_frame_get (frame, "exposure-time"));
}

static void
wait_for_settings (CheckScene *scene)
{
  guint n_shown = 0;

  for (guint i = 0; i < MAX_WAITING_FRAMES; i++) {
    g_autoptr (CheckFrame) frame = check_camera_pull (scene->camera);

    if (!frame)
      return;
    n_shown += i >= N_QUEUED_FRAMES && shows_settings (scene->camera, frame);
    if (n_shown > scene->n_settling_frames)
      return;
  }
}

void
check_scene_shoot (CheckScene *scene, gdouble exposure_us,
    gdouble analogue_gain, gdouble digital_gain, CheckShot *shot)
{
  CheckCamera *camera = scene->camera;
  CheckPatch patches[N_FRAMES_A_SHOT][CHECK_N_PATCHES];
  gdouble change;

  *shot = (CheckShot){ .exposure_us = NAN };
  check_camera_set_number (camera, "exposure-time", exposure_us);
  check_camera_set_number (camera, "analogue-gain", analogue_gain);
  check_camera_set_number (camera, "digital-gain", digital_gain);
  wait_for_settings (scene);

  for (guint n = 0; n < N_FRAMES_A_SHOT; n++) {
    g_autoptr (CheckFrame) frame = check_camera_pull_undamaged (camera);

    if (!frame)
      return;
    if (isnan (shot->exposure_us))
      shot->exposure_us = check_frame_get (frame, "exposure-time");
    shot->analogue_gain = check_frame_get (frame, "analogue-gain");
    shot->digital_gain = check_frame_get (frame, "digital-gain");
    shot->black_level = check_frame_get (frame, "black-level");
    shot->white_level = check_frame_get (frame, "white-level");
    shot->full_scale = frame->full_scale;
    check_frame_get_patches (frame, patches[n]);
    for (guint i = 0; i < CHECK_N_PATCHES; i++) {
      shot->patches[i].mean += patches[n][i].mean / N_FRAMES_A_SHOT;
      shot->patches[i].peak += patches[n][i].peak / N_FRAMES_A_SHOT;
    }
  }
  change = fabs (check_patches_get_signal (patches[0], patches[1], 0.5)) /
      MAX (check_patches_get_signal (patches[0], no_light, 0.5), MIN_SIGNAL);
  scene->flicker = MAX (scene->flicker, change);
}

gdouble
check_scene_compare (const CheckScene *scene, const CheckPatch *bright,
    const CheckPatch *dim, const CheckPatch *unit_bright,
    const CheckPatch *unit_dim)
{
  const CheckPatch *lit = scene->reference.patches, *dark = scene->dark.patches;
  gdouble min_signal = check_patches_get_signal (lit, dark, 0.75) / 2;
  gdouble ratios[CHECK_N_PATCHES];
  guint n = 0;

  for (guint i = 0; i < CHECK_N_PATCHES; i++) {
    gdouble unit = unit_bright[i].mean - unit_dim[i].mean;

    if (lit[i].mean - dark[i].mean >= min_signal && unit > 0 &&
        MAX (bright[i].peak, unit_bright[i].peak) <
            MAX_LINEAR_LEVEL * scene->clip_level)
      ratios[n++] = (bright[i].mean - dim[i].mean) / unit;
  }
  return n < MIN_PATCHES ? NAN : check_quantile (ratios, n, 0.5);
}

const gchar *
check_scene_find_obstacle (CheckScene *scene, const CheckShot *shot)
{
  const gchar *refusal =
      check_camera_find_refusal (scene->camera, "exposure-time");

  if (refusal)
    return refusal;
  if (isnan (shot->exposure_us))
    return "The metas have no exposure time on this connection. See the "
           "source's warnings, or give it the registers with init-file.";
  if (check_camera_get_number (scene->camera, "hdr"))
    return "The counts are not linear in HDR. Set hdr=false.";
  return NULL;
}

static gdouble
get_peak (const CheckShot *shot)
{
  gdouble peaks[CHECK_N_PATCHES];

  for (guint i = 0; i < CHECK_N_PATCHES; i++)
    peaks[i] = shot->patches[i].peak;
  return check_quantile (peaks, CHECK_N_PATCHES, 0.75);
}

static void
find_reference (CheckScene *scene)
{
  gdouble floor = get_peak (&scene->dark);
  gdouble target = TARGET_LEVEL * scene->clip_level;
  gdouble shortest_us = scene->dark.exposure_us;
  gdouble wanted_us = shortest_us + 4000;

  for (guint i = 0; i < 5; i++) {
    gdouble peak, factor, real_us;

    check_scene_shoot (scene, wanted_us, 1, 1, &scene->reference);
    real_us = scene->reference.exposure_us;
    peak = get_peak (&scene->reference);
    factor = peak > MAX_LINEAR_LEVEL * scene->clip_level
        ? 0.2
        : (target - floor) / MAX (peak - floor, 0.005);
    if (isnan (real_us) || fabs (factor - 1) < 0.2 ||
        (factor > 1 && real_us < 0.8 * wanted_us))
      return;
    wanted_us = shortest_us + factor * (real_us - shortest_us);
  }
}

static const gchar *
judge_light (CheckScene *scene)
{
  const CheckPatch *lit = scene->reference.patches, *dark = scene->dark.patches;
  gdouble contrast = check_patches_get_signal (dark, no_light, 0.9) -
      check_patches_get_signal (dark, no_light, 0.1);

  if (check_patches_get_signal (lit, dark, 0.75) >= MIN_SIGNAL)
    return NULL;
  scene->ignores_exposure = contrast > MIN_SIGNAL / 2 &&
      scene->reference.exposure_us > 4 * scene->dark.exposure_us;
  return scene->ignores_exposure
      ? "The picture does not follow the exposure time."
      : "The scene is too dark. Take the lens cap off, or add light.";
}

const gchar *
check_scene_prepare (CheckScene *scene)
{
  if (scene->is_prepared)
    return scene->obstacle;
  check_scene_shoot (scene, CHECK_SHORTEST, 1, 1, &scene->dark);
  scene->obstacle = check_scene_find_obstacle (scene, &scene->dark);
  if (!scene->obstacle &&
      get_peak (&scene->dark) > 0.8 * TARGET_LEVEL * scene->clip_level)
    scene->obstacle = "The scene is too bright at the shortest exposure. Dim "
                      "it, or close the aperture.";
  if (!scene->obstacle) {
    find_reference (scene);
    scene->obstacle = judge_light (scene);
  }
  if (!scene->obstacle && check_scene_has_changed (scene))
    scene->obstacle = "The scene moves or flickers. Fix the camera, and use "
                      "daylight or a steady lamp.";
  scene->is_prepared = !scene->camera->error;
  return scene->obstacle;
}

gboolean
check_scene_has_changed (CheckScene *scene)
{
  const CheckPatch *lit = scene->reference.patches, *dark = scene->dark.patches;
  gdouble signal = check_patches_get_signal (lit, dark, 0.75);
  guint n_moved = 0;
  CheckShot now;

  check_scene_shoot (scene, scene->reference.exposure_us, 1, 1, &now);
  for (guint i = 0; i < CHECK_N_PATCHES; i++)
    n_moved += fabs (now.patches[i].mean - lit[i].mean) > 0.1 * signal;
  return n_moved > CHECK_N_PATCHES / 6 || scene->flicker > MAX_CHANGE ||
      fabs (check_patches_get_signal (now.patches, lit, 0.5)) >
      MAX_CHANGE * signal;
}
