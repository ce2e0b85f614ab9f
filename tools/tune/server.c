/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "server.h"
#include "convert.h"

#include <errno.h>
#include <sys/random.h>

#define TOKEN_BYTES 16
#define POLICY \
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; " \
  "connect-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action " \
  "'none'"

struct _TuneServer {
  SoupServer *soup;
  GInetAddress *address;
  gchar prefix[2 * TOKEN_BYTES + 3]; /* the token, between slashes */
  TuneHandler handler;
  gpointer data;
};

/* Takes the same time wherever the first difference is. */
static gboolean
has_token (const TuneServer *server, const gchar *path)
{
  const gsize length = strlen (server->prefix);
  guint differences = 0;

  if (strlen (path) < length)
    return FALSE;
  for (gsize i = 0; i < length; i++)
    differences |= path[i] ^ server->prefix[i];
  return differences == 0;
}

/* The port may be any, as through an SSH tunnel. */
static gboolean
is_this_machine (const gchar *host)
{
  g_autoptr (GSocketConnectable) parsed =
      host ? g_network_address_parse (host, 0, NULL) : NULL;
  g_autofree gchar *local = g_strconcat (g_get_host_name (), ".local", NULL);
  const gchar *name =
      parsed ? g_network_address_get_hostname (G_NETWORK_ADDRESS (parsed)) : "";

  return g_hostname_is_ip_address (name) ||
      g_ascii_strcasecmp (name, "localhost") == 0 ||
      g_ascii_strcasecmp (name, g_get_host_name ()) == 0 ||
      g_ascii_strcasecmp (name, local) == 0;
}

static void
refuse (SoupServerMessage *message, guint status, const gchar *text)
{
  soup_server_message_set_status (message, status, NULL);
  soup_server_message_set_response (message, "text/plain", SOUP_MEMORY_STATIC,
      text, strlen (text));
}

/* Runs before the body is read. */
static void
check_headers (SoupServer *soup, SoupServerMessage *message, const gchar *path,
    GHashTable *query, gpointer data)
{
  SoupMessageHeaders *headers =
      soup_server_message_get_request_headers (message);
  const gchar *host = soup_message_headers_get_one (headers, "Host");
  const gchar *origin = soup_message_headers_get_list (headers, "Origin");
  g_autofree gchar *own_origin = g_strconcat ("http://", host, NULL);

  if (!is_this_machine (host) || (origin && !g_str_equal (origin, own_origin)))
    refuse (message, SOUP_STATUS_FORBIDDEN,
        "Open the page by this machine's own name or IP address.\n");
  else if (!has_token (data, path))
    refuse (message, SOUP_STATUS_FORBIDDEN,
        "Use the whole address that gst-ams-tune-1.0 printed.\n");
  else if (soup_message_headers_get_list (headers, "Transfer-Encoding"))
    refuse (message, SOUP_STATUS_LENGTH_REQUIRED,
        "A request needs a Content-Length.\n");
  else if ((guint64) soup_message_headers_get_content_length (headers) >
      TUNE_MAX_REQUEST_BYTES)
    refuse (message, SOUP_STATUS_REQUEST_ENTITY_TOO_LARGE,
        "A request has " G_STRINGIFY (
            TUNE_MAX_REQUEST_BYTES) " bytes at most.\n");
  else
    soup_message_body_set_accumulate (soup_server_message_get_request_body (
                                          message),
        TRUE);
}

static void
begin_request (SoupServer *soup, SoupServerMessage *message, gpointer data)
{
  SoupMessageHeaders *headers =
      soup_server_message_get_response_headers (message);

  /* The body of a refused request is thrown away as it comes. */
  soup_message_body_set_accumulate (soup_server_message_get_request_body (
                                        message),
      FALSE);
  soup_message_headers_replace (headers, "Content-Security-Policy", POLICY);
  soup_message_headers_replace (headers, "Referrer-Policy", "no-referrer");
  soup_message_headers_replace (headers, "X-Content-Type-Options", "nosniff");
  soup_message_headers_replace (headers, "Cache-Control", "no-store");
}

static void
serve (SoupServer *soup, SoupServerMessage *message, const gchar *path,
    GHashTable *query, gpointer data)
{
  TuneServer *server = data;

  if (has_token (server, path))
    server->handler (message, path + strlen (server->prefix), server->data);
}

static gboolean
make_token (TuneServer *server, GError **error)
{
  guint64 bits[TOKEN_BYTES / sizeof (guint64)];

  if (getrandom (bits, sizeof (bits), 0) != sizeof (bits))
    return TUNE_FAIL (error, "The kernel gives no random numbers: %s.",
        g_strerror (errno));
  g_snprintf (server->prefix, sizeof (server->prefix),
      "/%016" G_GINT64_MODIFIER "x%016" G_GINT64_MODIFIER "x/", bits[0],
      bits[1]);
  return TRUE;
}

static gboolean
start_listening (TuneServer *server, const gchar *address, guint port,
    GError **error)
{
  g_autoptr (GSocketAddress) socket = NULL;
  g_autoptr (GError) cause = NULL;

  if (!(server->address = g_inet_address_new_from_string (address)))
    return TUNE_FAIL (error,
        "'%s' is no IP address. Give one of this machine's, or 0.0.0.0 for "
        "all.",
        address);
  socket = g_inet_socket_address_new (server->address, port);
  return soup_server_listen (server->soup, socket, 0, &cause) ||
      TUNE_FAIL (error, "%s. Choose another --port or --address.",
          cause->message);
}

TuneServer *
tune_server_new (const gchar *address, guint port, TuneHandler handler,
    gpointer data, GError **error)
{
  TuneServer *server = g_new0 (TuneServer, 1);

  *server = (TuneServer){ soup_server_new (NULL, NULL), .handler = handler,
    .data = data };
  g_signal_connect (server->soup, "request-started", G_CALLBACK (begin_request),
      NULL);
  soup_server_add_early_handler (server->soup, NULL, check_headers, server,
      NULL);
  soup_server_add_handler (server->soup, NULL, serve, server, NULL);
  if (!make_token (server, error) ||
      !start_listening (server, address, port, error))
    g_clear_pointer (&server, tune_server_free);
  return server;
}

void
tune_server_free (TuneServer *server)
{
  soup_server_disconnect (server->soup);
  g_object_unref (server->soup);
  g_clear_object (&server->address);
  g_free (server);
}

gchar *
tune_server_get_url (TuneServer *server)
{
  g_autoptr (GSList) listeners = soup_server_get_listeners (server->soup);
  g_autoptr (GSocketAddress) bound =
      g_socket_get_local_address (listeners->data, NULL);
  g_autofree gchar *host = g_inet_address_get_is_any (server->address)
      ? g_strdup (g_get_host_name ())
      : g_inet_address_to_string (server->address);

  return g_strdup_printf (strchr (host, ':') ? "http://[%s]:%u%s"
                                             : "http://%s:%u%s",
      host, g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (bound)),
      server->prefix);
}
