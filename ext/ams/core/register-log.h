/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The file that the register-log property names. */

#pragma once

#include "host.h"

G_BEGIN_DECLS

/* What the file holds stays until the first write. A FIFO needs a reader. */
GstAmsRegisterLog *gst_ams_register_log_open (const gchar *path,
    GError **error);
void gst_ams_register_log_close (GstAmsRegisterLog *log);

/* Any thread. Fails only once, and ignores the writes after that. */
gboolean gst_ams_register_log_add (GstAmsRegisterLog *log, guint address,
    guint value, GError **error);

G_END_DECLS
