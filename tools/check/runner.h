/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the checks on one sensor, and prints a line for each. */

#pragma once

#include "camera.h"
#include "report.h"

typedef struct {
  GstStructure *format; /* the fields of the caps that were asked for */
  GStrv only; /* names of checks, or NULL for all */
  GStrv skip;
} CheckPlan;

gboolean check_plan_validate (const CheckPlan *plan, GError **error);

/* Returns FALSE if a check fails. */
gboolean check_run (CheckCamera *camera, const CheckPlan *plan,
    CheckReport *report);
