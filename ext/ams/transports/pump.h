/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A thread that keeps reading a device that must not be left waiting. When
 * nobody collects the buffers, the oldest are dropped. */

#pragma once

#include "core/host.h"

G_BEGIN_DECLS

#define GST_AMS_PUMP_QUEUE_LENGTH 4

typedef struct _GstAmsPump GstAmsPump;

/* Returns a buffer, or NULL with an error, which ends the thread. */
typedef GstBuffer *(
    *GstAmsPumpFunc) (gpointer data, GCancellable *cancellable, GError **error);

GstAmsPump *gst_ams_pump_new (const gchar *name, GstAmsPumpFunc func,
    gpointer data);

/* Behaves as a capture's read(). */
GstBuffer *gst_ams_pump_read (GstAmsPump *pump, GstAmsHost *host,
    gint64 deadline, GError **error);

/* Cancels the thread and waits for it. */
void gst_ams_pump_free (GstAmsPump *pump);

G_END_DECLS
