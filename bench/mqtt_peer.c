/* The other clients of the MQTT benchmarks, on a broker at 127.0.0.1.
 *
 *   mqtt_peer echo PORT FROM TO           publishes again whatever comes
 *   mqtt_peer ask PORT FROM TO COUNT      publishes and waits for an answer; prints the median round trip in us
 *   mqtt_peer flood PORT FROM TO COUNT    publishes the numbers from 0, 10,000 a second */
#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double microseconds(void) {
  struct timespec now;
  timespec_get(&now, TIME_UTC);
  return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static void turn(struct mosquitto* client, int milliseconds) {
  if (mosquitto_loop(client, milliseconds, 1) != MOSQ_ERR_SUCCESS) exit(1);
}

static void count_message(struct mosquitto* client, void* user, const struct mosquitto_message* message) {
  (void)client;
  (void)message;
  ++*(int*)user;
}

static void await_message(struct mosquitto* client) {
  const int* count = mosquitto_userdata(client);
  const double limit = microseconds() + 5e6;
  for (const int before = *count; *count == before; turn(client, 1000)) {
    if (microseconds() > limit) exit(1);
  }
}

static void echo_message(struct mosquitto* client, void* topic, const struct mosquitto_message* message) {
  mosquitto_publish(client, NULL, topic, message->payloadlen, message->payload, 0, false);
}

static int compare(const void* one, const void* other) {
  return (*(const double*)one > *(const double*)other) - (*(const double*)one < *(const double*)other);
}

static void ask(struct mosquitto* client, const char* topic, int count) {
  double* times = calloc(count, sizeof *times);
  if (times == NULL) exit(1);
  for (int index = 0; index < count; ++index) {
    const double start = microseconds();
    mosquitto_publish(client, NULL, topic, 2, "42", 0, false);
    await_message(client);
    times[index] = microseconds() - start;
  }
  qsort(times, count, sizeof *times, compare);
  printf("%f\n", times[count / 2]);
  free(times);
}

static void flood(struct mosquitto* client, const char* topic, int count) {
  const double start = microseconds();
  for (int index = 0; index < count; ++index) {
    char text[16];
    while (microseconds() < start + index * 100.0) turn(client, 1);
    mosquitto_publish(client, NULL, topic, snprintf(text, sizeof text, "%d", index), text, 0, false);
  }
  while (mosquitto_want_write(client)) turn(client, 1);
}

int main(int count, char** arguments) {
  if (count < 5) return 2;
  const bool echoes = strcmp(arguments[1], "echo") == 0;
  int received = 0;
  mosquitto_lib_init();
  struct mosquitto* client = mosquitto_new(NULL, true, echoes ? (void*)arguments[4] : &received);
  mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
  mosquitto_message_callback_set(client, echoes ? echo_message : count_message);
  if (mosquitto_connect(client, "127.0.0.1", (int)strtol(arguments[2], NULL, 10), 60) != MOSQ_ERR_SUCCESS) return 1;
  mosquitto_subscribe(client, NULL, arguments[3], 0);
  if (echoes) return mosquitto_loop_forever(client, -1, 1);
  if (count < 6) return 2;
  (strcmp(arguments[1], "ask") == 0 ? ask : flood)(client, arguments[4], (int)strtol(arguments[5], NULL, 10));
  return mosquitto_disconnect(client);
}
