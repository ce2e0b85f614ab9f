/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One rawdevelop in a harness, and the frame that it gets next. */

#pragma once

#include "support/pipeline.h"

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

typedef struct {
  GstHarness *harness;
  GstBus *bus;

  GstRawInfo info; /* a stride that is not the default goes in a meta */
  guint16 *counts; /* without padding */
  GstRawSensorValues sensor;
  GstBufferFlags flags;

  GstVideoFrame picture; /* the last one */
} Rig;

/* `to` is a format, or NULL to leave the choice to the element. */
Rig *rig_new (const gchar *properties, const gchar *from, guint width,
    guint height, const gchar *to);
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

void rig_set (Rig *rig, const gchar *property, const gchar *value);
gdouble rig_get_double (Rig *rig, const gchar *property);

/* Gives the rows from `first_row` on the counts of red, green, blue and
 * infrared, each in its own pixels. Mono takes the first. */
void rig_fill (Rig *rig, guint first_row, const guint *counts);
#define RIG_FILL(rig, first_row, ...) \
  rig_fill (rig, first_row, (const guint[4]){ __VA_ARGS__ })

/* Adds 0 to `amplitude` to each count. */
void rig_add_noise (Rig *rig, guint amplitude, guint seed);

GstFlowReturn rig_push (Rig *rig);

/* Pushes the frame, and maps the picture. */
void rig_develop (Rig *rig);

/* Asserts that pushing gives an error whose text contains `expected`. */
void rig_assert_error (Rig *rig, const gchar *expected);

void rig_assert_warning (Rig *rig, const gchar *expected);

/* Red, green or blue, from 0 to 255 at any depth. Grey is all three. */
gdouble rig_value (const Rig *rig, guint x, guint y, guint color);

/* Asserts the colour of a pixel, to one step of 255. */
void rig_assert_color (const Rig *rig, guint x, guint y, gdouble red,
    gdouble green, gdouble blue);

gboolean rig_pictures_are_equal (const Rig *a, const Rig *b);

/* IEC 61966-2-1, from light of 0 to 1 to a value of 0 to 255. */
gdouble srgb (gdouble light);
