/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The HTTP server, and who may talk to it. Every address begins with a random
 * token. The Host must be this machine, against DNS rebinding, and an Origin
 * must be the page's own. */

#pragma once

#include <libsoup/soup.h>

#define TUNE_MAX_REQUEST_BYTES 16384

typedef struct _TuneServer TuneServer;

/* Gets only the requests that passed. `name` is the path after the token. */
typedef void (*TuneHandler) (SoupServerMessage *message, const gchar *name,
    gpointer data);

/* Port 0 is any free one. */
TuneServer *tune_server_new (const gchar *address, guint port,
    TuneHandler handler, gpointer data, GError **error);
void tune_server_free (TuneServer *server);

/* The address of the page, with the token. */
gchar *tune_server_get_url (TuneServer *server);
