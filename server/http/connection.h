/* Open connections and their deadlines. libmicrohttpd's own timeout measures only silence, which a
 * client that sends a byte now and then never reaches. */
#ifndef CASIMIR_HTTP_CONNECTION_H
#define CASIMIR_HTTP_CONNECTION_H

#include "http/request.h"

/* For MHD_OPTION_NOTIFY_CONNECTION, with the Http as its context. */
void connection_notify(void *context, struct MHD_Connection *handle, void **state,
                       enum MHD_ConnectionNotificationCode code);

/* It came when the service had all the connections that it takes. */
bool connection_is_surplus(const Request *request);

/* The client has closed its end. */
bool connection_is_abandoned(const Request *request);

/* Gives the connection until that much after `since` to move this many bytes. */
void connection_allow(const Request *request, double since, size_t bytes);

/* Discards, for a moment, what the client is still sending. Closing at once would reset the
 * connection, and the client would never read why it was refused. */
void connection_linger(const Request *request);

#endif
