/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a source lends to its driver and transports. It outlives them. */

#pragma once

#include "setting-keys.h"

#include <gio/gio.h>
#include <stdio.h>

G_BEGIN_DECLS

GstDebugCategory *gst_ams_debug_category (void);
#define GST_CAT_DEFAULT gst_ams_debug_category ()

/* The category of a sensor's element, such as "mira220src" for "mira220". */
GstDebugCategory *gst_ams_element_debug_category (const gchar *sensor);

/* These show both in the category "ams" and in the element's own. */
#define GST_AMS_INFO(host, ...) \
  GST_CAT_INFO_OBJECT (gst_ams_host_get_category (host), (host)->element, \
      __VA_ARGS__)
#define GST_AMS_DEBUG(host, ...) \
  GST_CAT_DEBUG_OBJECT (gst_ams_host_get_category (host), (host)->element, \
      __VA_ARGS__)
#define GST_AMS_LOG(host, ...) \
  GST_CAT_LOG_OBJECT (gst_ams_host_get_category (host), (host)->element, \
      __VA_ARGS__)

typedef struct _GstAmsRegisterLog GstAmsRegisterLog;

typedef struct {
  /* For logging only. The category is the element's own, or NULL. */
  GstElement *element;
  GstDebugCategory *category;

  /* Not for a capture's read() or next_frame(), which run unlocked. */
  GstAmsSettings *settings;

  /* Cancelled to end a capture's start() or read(), which must poll it. */
  GCancellable *cancellable;

  /* Held for every call to the driver, and never while waiting for a frame or
   * for downstream. It is taken before the element's object lock. */
  GRecMutex lock;

  /*< private >*/
  guint lock_depth;
  GAsyncQueue *warnings;
  GstAmsRegisterLog *register_log;
} GstAmsHost;

void gst_ams_host_init (GstAmsHost *host, GstElement *element);
void gst_ams_host_clear (GstAmsHost *host);

void gst_ams_host_lock (GstAmsHost *host);

/* The outermost unlock also posts the queued warnings. */
void gst_ams_host_unlock (GstAmsHost *host);

/* The element's category or "ams", whichever is set to show more. */
GstDebugCategory *gst_ams_host_get_category (const GstAmsHost *host);

/* Queues a warning for the bus, in two layers like an error. Any thread. */
void gst_ams_host_warn (GstAmsHost *host, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);
GError *gst_ams_host_pop_warning (GstAmsHost *host);

gboolean gst_ams_host_open_log (GstAmsHost *host, const gchar *path,
    GError **error);

void gst_ams_host_close_log (GstAmsHost *host);

/* Adds a line to the register log, if there is one. Any thread. */
void gst_ams_host_log_write (GstAmsHost *host, guint address, guint value);

/* Holds its descriptor, so that each wait does not open and close one. */
GCancellable *gst_ams_cancellable_new (void);
void gst_ams_cancellable_free (GCancellable *cancellable);

/* Sleeps until g_get_monotonic_time() reaches `end`. Fails if cancelled. */
gboolean gst_ams_host_sleep_until (GstAmsHost *host, gint64 end,
    GError **error);

/* The same for a thread that has a cancellable of its own. */
gboolean gst_ams_sleep_until (GCancellable *cancellable, gint64 end,
    GError **error);

/* Waits for `events` on `fd`, which may be -1. Fails with G_IO_ERROR_CANCELLED,
 * or with G_IO_ERROR_TIMED_OUT at `deadline`, which may be G_MAXINT64. */
gboolean gst_ams_host_poll (GstAmsHost *host, gint fd, gshort events,
    gint64 deadline, GError **error);

/* The same for a thread that has a cancellable of its own. */
gboolean gst_ams_poll (GCancellable *cancellable, gint fd, gshort events,
    gint64 deadline, GError **error);

/* Sets the error for a failed system call on a device. Absent, forbidden, busy
 * and unplugged devices each get their own message and code. `action` is what
 * failed, such as "open" or "VIDIOC_DQBUF". Returns FALSE. */
gboolean gst_ams_set_device_error (GError **error, const gchar *path,
    const gchar *action, gint errnum);

G_END_DECLS
