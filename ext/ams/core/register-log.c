/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "register-log.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

/* How long a full pipe may hold up the sensor before the log is given up. */
#define READER_PATIENCE_MS 500

struct _GstAmsRegisterLog {
  GMutex lock;
  gint fd;
  gboolean has_old_content;
  gboolean failed;
};

GstAmsRegisterLog *
gst_ams_register_log_open (const gchar *path, GError **error)
{
  gint fd =
      open (path, O_WRONLY | O_CREAT | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0666);
  gint errnum = errno;
  GstAmsRegisterLog *log;
  struct stat status;

  if (fd < 0) {
    if (errnum == ENXIO && stat (path, &status) == 0 &&
        S_ISFIFO (status.st_mode))
      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE,
          "The register log '%s' is a FIFO that nothing reads. Start its "
          "reader first, or set register-log to a file.",
          path);
    else
      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE,
          "Cannot write the register log '%s': %s. Set register-log to a file "
          "in a folder that you may write to.",
          path, g_strerror (errnum));
    return NULL;
  }
  log = g_new0 (GstAmsRegisterLog, 1);
  g_mutex_init (&log->lock);
  log->fd = fd;
  log->has_old_content = fstat (fd, &status) == 0 && S_ISREG (status.st_mode);
  return log;
}

void
gst_ams_register_log_close (GstAmsRegisterLog *log)
{
  close (log->fd);
  g_mutex_clear (&log->lock);
  g_free (log);
}

/* Returns 0 or an errno. */
static gint
write_all (gint fd, const gchar *text, gsize length)
{
  struct pollfd writable = { .fd = fd, .events = POLLOUT };

  while (length > 0) {
    gssize written = write (fd, text, length);

    if (written >= 0) {
      text += written;
      length -= written;
    } else if (errno == EAGAIN) {
      if (poll (&writable, 1, READER_PATIENCE_MS) == 0)
        return EAGAIN;
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

/* A reader that has gone must not kill the application. */
static gint
write_without_sigpipe (gint fd, const gchar *text, gsize length)
{
  sigset_t sigpipe, before;
  gint errnum;

  sigemptyset (&sigpipe);
  sigaddset (&sigpipe, SIGPIPE);
  pthread_sigmask (SIG_BLOCK, &sigpipe, &before);
  errnum = write_all (fd, text, length);
  if (errnum == EPIPE)
    sigtimedwait (&sigpipe, NULL, &(struct timespec){ 0 });
  pthread_sigmask (SIG_SETMASK, &before, NULL);
  return errnum;
}

/* Unbuffered, since the last write before a crash is the one that matters. */
gboolean
gst_ams_register_log_add (GstAmsRegisterLog *log, guint address, guint value,
    GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&log->lock);
  gchar line[40];
  gint length = g_snprintf (line, sizeof (line), "WRITE 0x%02X TO 0x%04X\n",
      value, address);
  gint errnum;

  if (log->failed)
    return TRUE;
  errnum = log->has_old_content && ftruncate (log->fd, 0) != 0
      ? errno
      : write_without_sigpipe (log->fd, line, length);
  log->has_old_content = FALSE;
  log->failed = errnum != 0;
  if (errnum == EPIPE || errnum == EAGAIN)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
        "The register log is incomplete, as its reader has stopped reading. "
        "Set register-log to a file.");
  else if (errnum != 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
        "The register log is incomplete: %s. Free some space, or set "
        "register-log to another file.",
        g_strerror (errnum));
  return errnum == 0;
}
