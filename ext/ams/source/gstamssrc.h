/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Base class of the sources. A subclass adds properties and names its
 * descriptor. The element handles states, properties and faults, and is made of
 * these parts, each of which uses only those below it:
 *
 *   reader       turns the capture's buffers into downstream's
 *   triggers     fires software triggers
 *   review       keeps wrong values from a playing source
 *   negotiator   agrees on a format with downstream
 *   controls     writes exposure, live settings and cycles between frames
 *   lifecycle    opens, configures, starts and stops the connection
 *   requests     holds the properties' values
 *   timestamps   turns capture times into running times
 */

#pragma once

#include "connect/descriptor.h"
#include "properties.h"

#include <gst/base/gstpushsrc.h>
#include <gst/rawsensor/gstrawenum.h>

G_BEGIN_DECLS

#define GST_TYPE_AMS_SRC (gst_ams_src_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstAmsSrc, gst_ams_src, GST, AMS_SRC, GstPushSrc)

struct _GstAmsSrcClass {
  GstPushSrcClass parent_class;

  const GstAmsDescriptor *descriptor;
};

/* Installs a property whose value the base class keeps for the driver. */
void gst_ams_src_class_add_property (GstAmsSrcClass *klass, GParamSpec *pspec);

/* The same for an enum, whose first value is the default. */
void gst_ams_src_class_add_enum (GstAmsSrcClass *klass, const gchar *name,
    const gchar *nick, const gchar *blurb, const gchar *type_name,
    const GEnumValue *values, GParamFlags flags);

/* Installs exposure-time, analogue-gain and, unless its range is empty,
 * digital-gain. */
void gst_ams_src_class_add_exposure (GstAmsSrcClass *klass,
    const GstAmsExposure *min, const GstAmsExposure *max);

/* Installs the software-trigger signal. */
void gst_ams_src_class_add_trigger (GstAmsSrcClass *klass);

void gst_ams_src_class_add_pad (GstAmsSrcClass *klass, const gchar *caps);

G_END_DECLS
