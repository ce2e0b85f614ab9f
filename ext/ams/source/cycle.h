/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The `cycle` property: settings that repeat frame by frame. */

#pragma once

#include "core/setting-keys.h"

G_BEGIN_DECLS

#define GST_AMS_CYCLE_MAX_STEPS 64

typedef enum {
  GST_AMS_CYCLE_EXPOSURE_TIME,
  GST_AMS_CYCLE_ANALOGUE_GAIN,
  GST_AMS_CYCLE_DIGITAL_GAIN,
  GST_AMS_CYCLE_STROBE,
  GST_AMS_CYCLE_CONTEXT,
  GST_AMS_CYCLE_N_SETTINGS
} GstAmsCycleSetting;

typedef struct {
  guint n_steps; /* 0 for no cycle */

  /* NULL for a setting that no step names. */
  GParamSpec *pspecs[GST_AMS_CYCLE_N_SETTINGS];

  /* Booleans and enums as numbers. NAN where a step leaves a setting out. */
  gdouble steps[GST_AMS_CYCLE_MAX_STEPS][GST_AMS_CYCLE_N_SETTINGS];
} GstAmsCycle;

/* `text` may be NULL. `klass` has the properties that the steps name. */
gboolean gst_ams_cycle_parse (GstAmsCycle *cycle, const gchar *text,
    GObjectClass *klass, GError **error);

G_END_DECLS
