#include "harness/bench/transport/tcp.h"

#include <gio/gio.h>
#include <math.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

struct PbTcp {
    GSocket *socket;
    char *address;
};

static GSocket *connect_to(GSocketAddress *address, double timeout_s, GError **error)
{
    g_autoptr(GSocket) socket = g_socket_new(g_socket_address_get_family(address),
                                             G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, error);
    if (!socket)
        return NULL;
    g_socket_set_timeout(socket, (guint)ceil(timeout_s));
    g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
    return g_socket_connect(socket, address, NULL, error) ? g_steal_pointer(&socket) : NULL;
}

PbTcp *pb_tcp_open(const char *host, uint16_t port, double timeout_s, GError **error)
{
    g_autoptr(GSocketConnectable) name = g_network_address_new(host, port);
    g_autoptr(GSocketAddressEnumerator) addresses = g_socket_connectable_enumerate(name);
    g_autoptr(GError) failure = NULL;
    for (;;) {
        g_autoptr(GSocketAddress) address =
            g_socket_address_enumerator_next(addresses, NULL, failure ? NULL : &failure);
        if (!address)
            break;
        g_clear_error(&failure);
        const PbTcp tcp = {connect_to(address, timeout_s, &failure), NULL};
        if (!tcp.socket)
            continue;
        PbTcp *opened = g_memdup2(&tcp, sizeof tcp);
        opened->address = g_strdup_printf("%s:%u", host, port);
        return opened;
    }
    pb_set_error(error, PB_ERROR_FAULT, "cannot reach %s:%u: %s", host, port,
                 failure ? failure->message : "it has no address");
    return NULL;
}

void pb_tcp_close(PbTcp *tcp)
{
    if (!tcp)
        return;
    g_object_unref(tcp->socket);
    g_free(tcp->address);
    g_free(tcp);
}

const char *pb_tcp_address(const PbTcp *tcp)
{
    return tcp->address;
}

static bool gone(const PbTcp *tcp, const GError *cause, GError **error)
{
    return PB_FAIL(error, PB_ERROR_FAULT, "%s has gone: %s", tcp->address,
                   cause ? cause->message : "it closed the connection");
}

bool pb_tcp_write(PbTcp *tcp, const void *bytes, size_t size, GError **error)
{
    g_autoptr(GError) failure = NULL;
    for (size_t done = 0; done < size;) {
        const gssize count =
            g_socket_send(tcp->socket, (const char *)bytes + done, size - done, NULL, &failure);
        if (count < 0)
            return gone(tcp, failure, error);
        done += (size_t)count;
    }
    return true;
}

bool pb_tcp_read_some(PbTcp *tcp, void *bytes, size_t size, double timeout_s, size_t *count,
                      GError **error)
{
    g_autoptr(GError) failure = NULL;
    *count = 0;
    if (!g_socket_condition_timed_wait(tcp->socket, G_IO_IN,
                                       (gint64)(MAX(timeout_s, 0) * G_USEC_PER_SEC), NULL, NULL))
        return true;
    const gssize result = g_socket_receive(tcp->socket, bytes, size, NULL, &failure);
    *count = (size_t)MAX(result, 0);
    return result > 0 || gone(tcp, failure, error);
}
