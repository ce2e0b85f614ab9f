/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One source element, which stays open while its stream starts and stops. */

#pragma once

#include "frame.h"

#define CHECK_ERROR g_quark_from_static_string ("gst-ams-check")

typedef struct {
  GstElement *source;
  GstElement *pipeline;
  GstElement *filter;
  GstElement *sink;

  /* Set by the first failure. No frame comes until the caller clears it. */
  gchar *error;
  GPtrArray *warnings;
  guint n_frames;
  guint n_damaged_frames;
} CheckCamera;

/* Takes the source. */
CheckCamera *check_camera_new (GstElement *source, GError **error);
void check_camera_free (CheckCamera *camera);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (CheckCamera, check_camera_free)

/* Makes every camera fail. Safe in a signal handler. */
void check_camera_interrupt (gint signal_number);
gboolean check_camera_is_interrupted (void);

gboolean check_camera_open (CheckCamera *camera);

/* What the open source can send with the fields of `wanted`. Unless
 * `allow_packed`, these are formats whose counts a CheckFrame can read. */
GstCaps *check_camera_query (CheckCamera *camera, const GstStructure *wanted,
    gboolean allow_packed);

void check_camera_start (CheckCamera *camera, const GstStructure *wanted,
    gboolean allow_packed);
void check_camera_stop (CheckCamera *camera);
gboolean check_camera_wait_until_running (CheckCamera *camera);

/* NULL after an error, or if no frame comes in time. */
CheckFrame *check_camera_try_pull (CheckCamera *camera, guint timeout_ms);
/* NULL only after an error. */
CheckFrame *check_camera_pull (CheckCamera *camera);
CheckFrame *check_camera_pull_undamaged (CheckCamera *camera);

gboolean check_camera_has (CheckCamera *camera, const gchar *property);

/* The setters pass over a property that this source lacks. */
void check_camera_set (CheckCamera *camera, const gchar *property,
    const gchar *value);
/* Keeps the value within the property's range. */
void check_camera_set_number (CheckCamera *camera, const gchar *property,
    gdouble value);
gdouble check_camera_get_number (CheckCamera *camera, const gchar *property);

/* The source's warning that `property` has no effect, or NULL. */
const gchar *check_camera_find_refusal (CheckCamera *camera,
    const gchar *property);
const gchar *check_camera_get_last_warning (CheckCamera *camera);
