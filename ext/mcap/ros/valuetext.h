/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GValues as text. GStreamer's own parser trusts its input: it recurses without
 * a limit, asserts on bad names and types, and leaks bad arrays. So only a
 * plain subset of its syntax is written, and only that is given to it. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define ROS_MAX_VALUE_SIZE (4u << 20)

/* NULL for a value beyond the subset or the size. */
gchar *ros_value_to_text (const GValue *value);

/* Initialises `value`. What cannot be had as `type` becomes a string. */
void ros_value_from_text (GValue *value, GType type, const gchar *text);

G_END_DECLS
