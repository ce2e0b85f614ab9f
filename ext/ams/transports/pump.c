/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "pump.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct _GstAmsPump {
  GstAmsPumpFunc func;
  gpointer data;
  GCancellable *cancellable;
  GThread *thread;
  gint event_fd;

  GMutex lock;
  GQueue buffers;
  GError *error;
};

static gpointer
run (gpointer data)
{
  GstAmsPump *pump = data;
  GError *error = NULL;

  while (!error) {
    GstBuffer *buffer = NULL;

    if (!g_cancellable_set_error_if_cancelled (pump->cancellable, &error))
      buffer = pump->func (pump->data, pump->cancellable, &error);

    g_mutex_lock (&pump->lock);
    if (buffer)
      g_queue_push_tail (&pump->buffers, buffer);
    if (pump->buffers.length > GST_AMS_PUMP_QUEUE_LENGTH)
      gst_buffer_unref (g_queue_pop_head (&pump->buffers));
    pump->error = error;
    g_mutex_unlock (&pump->lock);
    eventfd_write (pump->event_fd, 1);
  }
  return NULL;
}

GstAmsPump *
gst_ams_pump_new (const gchar *name, GstAmsPumpFunc func, gpointer data)
{
  GstAmsPump *pump = g_new0 (GstAmsPump, 1);

  pump->func = func;
  pump->data = data;
  pump->cancellable = gst_ams_cancellable_new ();
  pump->event_fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  g_mutex_init (&pump->lock);
  pump->thread = g_thread_new (name, run, pump);
  return pump;
}

GstBuffer *
gst_ams_pump_read (GstAmsPump *pump, GstAmsHost *host, gint64 deadline,
    GError **error)
{
  GstBuffer *buffer;
  gboolean failed;
  eventfd_t events;

  do {
    eventfd_read (pump->event_fd, &events);
    g_mutex_lock (&pump->lock);
    buffer = g_queue_pop_head (&pump->buffers);
    failed = !buffer && pump->error;
    if (failed)
      g_propagate_error (error, g_error_copy (pump->error));
    g_mutex_unlock (&pump->lock);
  } while (!buffer && !failed &&
      gst_ams_host_poll (host, pump->event_fd, POLLIN, deadline, error));
  return buffer;
}

void
gst_ams_pump_free (GstAmsPump *pump)
{
  g_cancellable_cancel (pump->cancellable);
  g_thread_join (pump->thread);
  g_queue_clear_full (&pump->buffers, (GDestroyNotify) gst_mini_object_unref);
  g_clear_error (&pump->error);
  gst_ams_cancellable_free (pump->cancellable);
  g_mutex_clear (&pump->lock);
  close (pump->event_fd);
  g_free (pump);
}
