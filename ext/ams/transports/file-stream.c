/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Byte streams on a file descriptor. */

#include "config.h"

#include "byte-stream.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

/* The most that Linux grants by default. */
#define PIPE_BYTES (1 << 20)

/* A driver without poll() always seems ready. */
#define RETRY_US 1000

typedef struct {
  GstAmsByteStream parent;
  gint fd;
  gboolean is_tty;
  gboolean ended;
} FileStream;

static gboolean
file_start (GstAmsByteStream *stream, guint64 bytes_per_second, GError **error)
{
  FileStream *self = (FileStream *) stream;

  if (stream->is_file && self->ended)
    lseek (self->fd, 0, SEEK_SET);
  self->ended = FALSE;
  return TRUE;
}

static void
file_stop (GstAmsByteStream *stream)
{
}

/* Whether a call that failed with `errnum` is to be made again. */
static gboolean
may_retry (FileStream *self, const gchar *action, gint errnum,
    GCancellable *cancellable, gint64 deadline, GError **error)
{
  gint64 now = g_get_monotonic_time ();

  if (errnum != EAGAIN && errnum != EINTR)
    return gst_ams_set_device_error (error, self->parent.name, action,
        self->is_tty && errnum == EIO ? ENODEV : errnum);
  if (now >= deadline)
    return gst_ams_poll (cancellable, -1, 0, deadline, error);
  return gst_ams_sleep_until (cancellable, now + RETRY_US, error);
}

static gssize
file_read (GstAmsByteStream *stream, guint8 *data, gsize size,
    GCancellable *cancellable, gint64 deadline, GError **error)
{
  FileStream *self = (FileStream *) stream;

  /* Polling first also waits for a FIFO's writer to come. */
  while (gst_ams_poll (cancellable, self->fd, POLLIN, deadline, error)) {
    gssize n_read = read (self->fd, data, size);

    /* A raw terminal ends only by hanging up. */
    if (n_read > 0 || (n_read == 0 && !self->is_tty)) {
      self->ended = n_read == 0;
      return n_read;
    }
    if (!may_retry (self, "read", n_read == 0 ? ENODEV : errno, cancellable,
            deadline, error))
      break;
  }
  return -1;
}

static gboolean
file_write (GstAmsByteStream *stream, const guint8 *data, gsize size,
    GCancellable *cancellable, gint64 deadline, GError **error)
{
  FileStream *self = (FileStream *) stream;

  while (size > 0) {
    gssize n_written = write (self->fd, data, size);

    if (n_written > 0) {
      data += n_written;
      size -= n_written;
    } else if (!may_retry (self, "write", n_written == 0 ? EAGAIN : errno,
                   cancellable, deadline, error)) {
      return FALSE;
    }
  }
  return TRUE;
}

static void
file_free (GstAmsByteStream *stream)
{
  FileStream *self = (FileStream *) stream;

  if (self->is_tty)
    ioctl (self->fd, TIOCNXCL);
  close (self->fd);
  g_free (stream->name);
  g_free (self);
}

static FileStream *
open_stream (const gchar *path, gint access, GError **error)
{
  static const GstAmsByteStreamOps ops = { file_start, file_stop, file_read,
    file_write, file_free };
  gint fd = open (path, access | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  struct stat status;
  FileStream *self;

  /* Two readers of a device would each get a part of its bytes. */
  if (fd < 0 || fstat (fd, &status) < 0 ||
      (!S_ISREG (status.st_mode) && !S_ISDIR (status.st_mode) &&
          flock (fd, LOCK_EX | LOCK_NB) < 0)) {
    gst_ams_set_device_error (error, path, "open", errno);
    if (fd >= 0)
      close (fd);
    return NULL;
  }
  if (S_ISDIR (status.st_mode)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "'%s' is a folder. Set device to a device, a FIFO or a file of wire "
        "bytes.",
        path);
    close (fd);
    return NULL;
  }
  if (S_ISFIFO (status.st_mode))
    fcntl (fd, F_SETPIPE_SZ, PIPE_BYTES);

  self = g_new (FileStream, 1);
  *self =
      (FileStream){ { &ops, g_strdup (path), S_ISREG (status.st_mode) }, fd };
  return self;
}

GstAmsByteStream *
gst_ams_file_stream_open (const gchar *path, GError **error)
{
  return (GstAmsByteStream *) open_stream (path, O_RDONLY, error);
}

static gboolean
make_raw (gint fd)
{
  struct termios modes;

  if (tcgetattr (fd, &modes) < 0)
    return FALSE;
  cfmakeraw (&modes);
  modes.c_iflag &= ~IXOFF;
  modes.c_cflag |= CLOCAL | CREAD;
  return tcsetattr (fd, TCSANOW, &modes) == 0 && ioctl (fd, TIOCEXCL) == 0;
}

GstAmsByteStream *
gst_ams_tty_stream_open (const gchar *path, GError **error)
{
  FileStream *self = open_stream (path, O_RDWR, error);

  if (!self)
    return NULL;
  if (!make_raw (self->fd)) {
    gst_ams_set_device_error (error, path, "tcsetattr", errno);
    file_free (&self->parent);
    return NULL;
  }
  self->is_tty = TRUE;
  return &self->parent;
}
