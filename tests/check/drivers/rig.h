/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a source on the board of kernel/, and holds its frames to the stamps. */

#pragma once

#include "kernel/stamp.h"
#include "support/source.h"

typedef enum {
  PATH_V4L2,
  PATH_AMS_PI,
  PATH_I2C_FORCE,
} ControlPath;

typedef struct {
  const gchar *receiver; /* further parameters of the board may follow */
  const gchar *driver; /* from kernel/sensor-habits.c */
  ControlPath path;
} Rig;

typedef struct {
  struct stamp stamp;
  GstRawSensorValues meta;
  GstRawInfo info;
  gboolean discont;
  gboolean has_exposure_start;
  gdouble brightness; /* of a mid-grey pixel, from 0 to 1 */
} Shot;

/* Replaces the board by a new one. */
void rig_load (const Rig *rig);

/* The parameters of the board's module. A flag reads as 0 or 1. */
guint rig_get (const gchar *parameter);
void rig_set (const gchar *parameter, guint value);

/* Gives the kernel the routing ioctls, until the next board is loaded. */
void rig_enable_routing (void);

/* The source is named "src". The format continues after its properties. */
TestPipeline *rig_pipeline_new (const Rig *rig, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* Asserts that a whole frame comes, and that all that its caps, timestamp and
 * metas say agrees with its stamp. */
Shot rig_pull (TestPipeline *run);

/* The same for several frames. Returns the last. */
Shot rig_pull_many (TestPipeline *run, guint n_frames);

void rig_assert_no_warning (TestPipeline *run);

gboolean rig_is_mira130 (const Rig *rig);

#define assert_near(value, expected, tolerance) \
  ck_assert_msg (ABS ((gdouble) (value) - (gdouble) (expected)) <= \
          (tolerance), \
      "%s is %.3f, not %.3f", #value, (gdouble) (value), (gdouble) (expected))

#define add_test_for_each(tcase, test, array) \
  tcase_add_loop_test (tcase, test, 0, G_N_ELEMENTS (array))

/* Each file of tests. */
void add_receiver_tests (TCase *tcase);
void add_habit_tests (TCase *tcase);
void add_pin_tests (TCase *tcase);
void add_handover_tests (TCase *tcase);
void add_trigger_tests (TCase *tcase);
void add_cycle_tests (TCase *tcase);
void add_self_check_tests (TCase *tcase);
