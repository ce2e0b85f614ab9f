/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a capture's buffers into downstream's: describes and stamps them,
 * decodes or converts them, counts the damage, and feeds auto exposure. Only
 * for the streaming thread, or a state change when there is none. */

#pragma once

#include "controls.h"
#include "lifecycle.h"
#include "negotiation.h"
#include "timestamps.h"

#include <gst/base/gstbasesrc.h>

G_BEGIN_DECLS

typedef struct _GstAmsReader GstAmsReader;

GstAmsReader *gst_ams_reader_new (GstBaseSrc *src, GstAmsLifecycle *device,
    GstAmsRequests *requests, GstAmsControls *controls,
    GstAmsTimestamps *timestamps);
void gst_ams_reader_free (GstAmsReader *self);

/* Numbers and counts from 0 again. */
void gst_ams_reader_reset (GstAmsReader *self);

/* These come with each start and stop of the sensor, and the host's lock. */
void gst_ams_reader_start (GstAmsReader *self, const GstAmsFormat *format);
void gst_ams_reader_stop (GstAmsReader *self);

/* Whether downstream reads GstVideoMeta. */
void gst_ams_reader_allow_padding (GstAmsReader *self, gboolean allowed);

/* Applies the controls first. NULL without an error is the end of the stream.
 * While further triggers wait, a frame that does not come is given up with
 * G_IO_ERROR_CANCELLED. */
GstBuffer *gst_ams_reader_next (GstAmsReader *self, gboolean triggers_wait,
    GError **error);

/* Any thread. */
GstStructure *gst_ams_reader_get_stats (GstAmsReader *self);

G_END_DECLS
