/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Measures the light of a still scene at chosen exposures and gains. */

#pragma once

#include "camera.h"

/* The mean of a few frames with the same settings. */
typedef struct {
  CheckPatch patches[CHECK_N_PATCHES];
  gdouble exposure_us; /* these three are the meta's, or NAN */
  gdouble analogue_gain;
  gdouble digital_gain;
  gdouble black_level; /* the meta's in counts, or NAN */
  gdouble white_level;
  guint full_scale;
} CheckShot;

typedef struct {
  CheckCamera *camera;

  /* Frames to pass over after the meta shows a change, as the sensor may be
   * later than the meta says. */
  guint n_settling_frames;
  gdouble clip_level; /* of full scale */

  /* After check_scene_prepare(). */
  gboolean is_prepared;
  const gchar *obstacle; /* why the light cannot be measured, or NULL */
  gboolean ignores_exposure;
  CheckShot dark; /* at the shortest exposure */
  CheckShot reference; /* well exposed, at a gain of 1 */
  gdouble flicker; /* the most that a shot's frames differed, as a fraction */
} CheckScene;

#define CHECK_MAX_LATE_FRAMES 8
#define CHECK_SHORTEST 0.0
#define CHECK_LONGEST G_MAXDOUBLE

void check_scene_init (CheckScene *scene, CheckCamera *camera);

/* The stream must be running. After a camera error the shot is empty. */
void check_scene_shoot (CheckScene *scene, gdouble exposure_us,
    gdouble analogue_gain, gdouble digital_gain, CheckShot *shot);

/* Why the exposure of this shot cannot be relied on, or NULL. */
const gchar *check_scene_find_obstacle (CheckScene *scene,
    const CheckShot *shot);

/* Takes the dark and the reference shot, once. Returns the obstacle. */
const gchar *check_scene_prepare (CheckScene *scene);

/* Whether the scene has moved or flickered since it was prepared. */
gboolean check_scene_has_changed (CheckScene *scene);

/* The light in `bright` less `dim`, over that in `unit_bright` less `unit_dim`.
 * It is the median over the patches that are well lit in the reference and not
 * clipped here, so a small moving thing does no harm. NAN if too few are. */
gdouble check_scene_compare (const CheckScene *scene, const CheckPatch *bright,
    const CheckPatch *dim, const CheckPatch *unit_bright,
    const CheckPatch *unit_dim);

/* A quantile of `bright` less `dim`, as a fraction of full scale. */
gdouble check_patches_get_signal (const CheckPatch *bright,
    const CheckPatch *dim, gdouble quantile);
