/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#ifdef HAVE_LIBUSB

#include "reader.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define TRANSFERS_PER_SECOND 100
#define MIN_TRANSFER_BYTES 4096 /* a multiple of every packet size */
#define MAX_TRANSFER_BYTES (256 << 10)
#define MAX_QUEUE_BYTES (32 << 20)

/* Linux allows 16 MB for all programs and devices together. */
#define MAX_SUBMITTED_BYTES (3 << 20)

/* A transfer stays unfinished if the device pauses after a full packet. */
#define FLUSH_US 100000

typedef struct {
  GstAmsUsbReader *reader;
  struct libusb_transfer *transfer;
  gboolean pending;
} Slot;

struct _GstAmsUsbReader {
  libusb_context *context;
  const gchar *name;
  GThread *thread;
  gint event_fd;
  guint n_slots;
  guint max_pending;

  GMutex lock;
  guint64 n_submitted;
  guint64 n_read;
  gsize offset; /* in the slot that is being read */
  guint n_pending;
  gint failure; /* a libusb_error */
  gboolean stopping;
  Slot slots[]; /* a ring, submitted and read in order */
};

gboolean
gst_ams_set_usb_error (GError **error, const gchar *name, const gchar *action,
    gint code)
{
  static const gint errnums[] = {
    [-LIBUSB_ERROR_ACCESS] = EACCES,
    [-LIBUSB_ERROR_NO_DEVICE] = ENODEV,
    [-LIBUSB_ERROR_BUSY] = EBUSY,
    [-LIBUSB_ERROR_TIMEOUT] = ETIMEDOUT,
    [-LIBUSB_ERROR_OVERFLOW] = EOVERFLOW,
    [-LIBUSB_ERROR_PIPE] = EPIPE,
    [-LIBUSB_ERROR_NO_MEM] = ENOMEM,
  };
  guint index = -code;

  return gst_ams_set_device_error (error, name, action,
      index < G_N_ELEMENTS (errnums) && errnums[index] ? errnums[index] : EIO);
}

static void
submit_more (GstAmsUsbReader *reader)
{
  while (!reader->failure && !reader->stopping &&
      reader->n_pending < reader->max_pending &&
      reader->n_submitted - reader->n_read < reader->n_slots) {
    Slot *slot = &reader->slots[reader->n_submitted % reader->n_slots];
    gint result = libusb_submit_transfer (slot->transfer);

    if (result == 0) {
      slot->pending = TRUE;
      reader->n_pending++;
      reader->n_submitted++;
    } else if (result == LIBUSB_ERROR_NO_MEM && reader->n_pending > 0) {
      break;
    } else {
      reader->failure = result;
    }
  }
}

static gint
failure_of (enum libusb_transfer_status status)
{
  switch (status) {
    case LIBUSB_TRANSFER_COMPLETED:
    case LIBUSB_TRANSFER_CANCELLED:
      return 0;
    case LIBUSB_TRANSFER_NO_DEVICE:
      return LIBUSB_ERROR_NO_DEVICE;
    case LIBUSB_TRANSFER_STALL:
      return LIBUSB_ERROR_PIPE;
    case LIBUSB_TRANSFER_OVERFLOW:
      return LIBUSB_ERROR_OVERFLOW;
    default:
      return LIBUSB_ERROR_IO;
  }
}

static void LIBUSB_CALL
on_transfer (struct libusb_transfer *transfer)
{
  Slot *slot = transfer->user_data;
  GstAmsUsbReader *reader = slot->reader;

  g_mutex_lock (&reader->lock);
  slot->pending = FALSE;
  reader->n_pending--;
  if (!reader->failure)
    reader->failure = failure_of (transfer->status);
  submit_more (reader);
  g_mutex_unlock (&reader->lock);
  eventfd_write (reader->event_fd, 1);
}

static gpointer
handle_events (gpointer data)
{
  GstAmsUsbReader *reader = data;
  gboolean finished;

  do {
    libusb_handle_events (reader->context);
    g_mutex_lock (&reader->lock);
    finished = reader->stopping && reader->n_pending == 0;
    g_mutex_unlock (&reader->lock);
  } while (!finished);
  return NULL;
}

GstAmsUsbReader *
gst_ams_usb_reader_new (libusb_context *context, libusb_device_handle *handle,
    guint8 endpoint, guint64 bytes_per_second, const gchar *name)
{
  guint size = GST_ROUND_UP_N (CLAMP (bytes_per_second / TRANSFERS_PER_SECOND,
                                   1, MAX_TRANSFER_BYTES),
      MIN_TRANSFER_BYTES);
  guint n_slots = MAX (MIN (bytes_per_second / 2, MAX_QUEUE_BYTES) / size, 4);
  GstAmsUsbReader *reader =
      g_malloc0 (sizeof (*reader) + n_slots * sizeof (Slot));

  reader->context = context;
  reader->name = name;
  reader->event_fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  reader->n_slots = n_slots;
  reader->max_pending = MAX_SUBMITTED_BYTES / size;
  for (guint i = 0; i < reader->n_slots; i++) {
    Slot *slot = &reader->slots[i];

    *slot = (Slot){ reader, libusb_alloc_transfer (0) };
    if (!slot->transfer)
      g_error ("Out of memory for a USB transfer");
    libusb_fill_bulk_transfer (slot->transfer, handle, endpoint,
        g_malloc (size), (gint) size, on_transfer, slot, 0);
  }
  g_mutex_init (&reader->lock);
  submit_more (reader);
  reader->thread = g_thread_new ("ams-usb", handle_events, reader);
  return reader;
}

/* The oldest slot that is not yet read, or NULL. */
static Slot *
get_head (GstAmsUsbReader *reader)
{
  return reader->n_read < reader->n_submitted
      ? &reader->slots[reader->n_read % reader->n_slots]
      : NULL;
}

/* A finished slot is ours alone, so it is copied without the lock. */
static gsize
take_finished (GstAmsUsbReader *reader, guint8 *data, gsize size, gint *failure)
{
  gsize n_taken = 0;
  Slot *slot;

  g_mutex_lock (&reader->lock);
  while (n_taken < size && (slot = get_head (reader)) && !slot->pending) {
    gsize length = slot->transfer->actual_length;
    gsize part = MIN (length - reader->offset, size - n_taken);

    g_mutex_unlock (&reader->lock);
    memcpy (data + n_taken, slot->transfer->buffer + reader->offset, part);
    g_mutex_lock (&reader->lock);
    n_taken += part;
    reader->offset += part;
    if (reader->offset == length) {
      reader->offset = 0;
      reader->n_read++;
    }
  }
  submit_more (reader);
  *failure = reader->failure;
  g_mutex_unlock (&reader->lock);
  return n_taken;
}

/* A cancelled transfer keeps what it has received. */
static void
flush (GstAmsUsbReader *reader)
{
  Slot *slot;

  g_mutex_lock (&reader->lock);
  if ((slot = get_head (reader)) && slot->pending)
    libusb_cancel_transfer (slot->transfer);
  g_mutex_unlock (&reader->lock);
}

gssize
gst_ams_usb_reader_read (GstAmsUsbReader *reader, guint8 *data, gsize size,
    GCancellable *cancellable, gint64 deadline, GError **error)
{
  for (;;) {
    gint64 now = g_get_monotonic_time ();
    g_autoptr (GError) reason = NULL;
    eventfd_t events;
    gsize n_taken;
    gint failure;

    eventfd_read (reader->event_fd, &events);
    if ((n_taken = take_finished (reader, data, size, &failure)) > 0)
      return (gssize) n_taken;
    if (failure) {
      gst_ams_set_usb_error (error, reader->name, "bulk transfer", failure);
      return -1;
    }
    /* Empty transfers must not put the deadline off. */
    if (gst_ams_poll (cancellable, now < deadline ? reader->event_fd : -1,
            POLLIN, MIN (deadline, now + FLUSH_US), &reason))
      continue;
    if (deadline <= now + FLUSH_US ||
        !g_error_matches (reason, G_IO_ERROR, G_IO_ERROR_TIMED_OUT)) {
      g_propagate_error (error, g_steal_pointer (&reason));
      return -1;
    }
    flush (reader);
  }
}

void
gst_ams_usb_reader_free (GstAmsUsbReader *reader)
{
  g_mutex_lock (&reader->lock);
  reader->stopping = TRUE;
  for (guint i = 0; i < reader->n_slots; i++) {
    if (reader->slots[i].pending)
      libusb_cancel_transfer (reader->slots[i].transfer);
  }
  g_mutex_unlock (&reader->lock);
  libusb_interrupt_event_handler (reader->context);
  g_thread_join (reader->thread);

  for (guint i = 0; i < reader->n_slots; i++) {
    g_free (reader->slots[i].transfer->buffer);
    libusb_free_transfer (reader->slots[i].transfer);
  }
  g_mutex_clear (&reader->lock);
  close (reader->event_fd);
  g_free (reader);
}

#endif
