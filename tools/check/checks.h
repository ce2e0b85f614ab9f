/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The checks, and what they share while they test one sensor. */

#pragma once

#include "report.h"
#include "scene.h"

typedef enum {
  CHECK_PASS,
  CHECK_FAIL,
  CHECK_NOT_MEASURABLE,
} CheckVerdict;

typedef struct {
  CheckVerdict verdict;
  gchar *text;
} CheckResult;

/* Of the first stream, whose frames the check does not read. */
typedef struct {
  guint n_frames;
  guint n_lost_frames;
  gdouble claimed_fps; /* 0 if the caps have none */
  gdouble measured_fps;
  gdouble jitter; /* the doubt in measured_fps, as a fraction */
} CheckTiming;

typedef struct {
  CheckCamera *camera;
  CheckReport *report;
  GstStructure *format; /* the size and rate that were asked for */
  gboolean may_light_strobe;

  CheckScene scene;
  CheckTiming timing;
  gboolean exposure_is_prompt; /* it shows when the meta says */
  guint n_working_flips;
  gboolean has_tried_pattern;
} CheckSession;

/* A check leaves the properties as it found them, but for exposure and gain.
 * If the camera fails, its error replaces the result. */
typedef CheckResult CheckFunc (CheckSession *session, const gchar *argument);

CheckResult check_result (CheckVerdict verdict, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);
#define PASS(...) check_result (CHECK_PASS, __VA_ARGS__)
#define FAIL(...) check_result (CHECK_FAIL, __VA_ARGS__)
#define NOT_MEASURABLE(...) check_result (CHECK_NOT_MEASURABLE, __VA_ARGS__)
#define CAMERA_FAILED ((CheckResult){ CHECK_FAIL, NULL })

/* stream.c */
CheckFunc check_stream, check_frame_rate, check_lost_frames,
    check_damaged_frames, check_trigger;

/* delays.c */
CheckFunc check_exposure_delay, check_gain_delay, check_context_delay,
    check_strobe_delay;

/* levels.c */
CheckFunc check_white_level, check_black_level, check_exposure, check_gain;

/* geometry.c */
CheckFunc check_color_filter, check_flip, check_window;

/* patterns.c */
CheckFunc check_pattern;
