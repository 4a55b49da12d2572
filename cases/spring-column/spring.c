/* A mass on a spring as an FMI 2.0 co-simulation FMU, with just the functions that it needs:
   mass * position'' = force + preload - stiffness * position. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MASS, STIFFNESS, PRELOAD, FORCE, POSITION, VELOCITY, COUNT };
enum { OK = 0, ERROR = 3 };

typedef void (*Logger)(void *, const char *, int, const char *, const char *, ...);
typedef struct { Logger logger; void *allocate, *free, *step_finished, *environment; } Callbacks;
typedef struct { double value[COUNT]; } State;
typedef struct { State state; Callbacks host; } Spring;

void *fmi2Instantiate(const char *name, int type, const char *guid, const char *resources,
                      const Callbacks *host, int visible, int logging) {
    Spring *spring = malloc(sizeof *spring);
    if (spring) *spring = (Spring){{{[MASS] = 1, [STIFFNESS] = 1}}, *host};
    return spring;
}

void fmi2FreeInstance(Spring *spring) { free(spring); }
int fmi2EnterInitializationMode(Spring *spring) { return OK; }
int fmi2Terminate(Spring *spring) { return OK; }

int fmi2SetupExperiment(Spring *spring, int has_tolerance, double tolerance, double start,
                        int has_stop, double stop) {
    return OK;
}

int fmi2ExitInitializationMode(Spring *spring) {
    const double *value = spring->state.value;
    if (value[MASS] > 0 && value[STIFFNESS] > 0) return OK;
    spring->host.logger(spring->host.environment, "spring", ERROR, "logStatusError",
                        "mass %g and stiffness %g must be positive", value[MASS], value[STIFFNESS]);
    return ERROR;
}

int fmi2GetReal(Spring *spring, const unsigned *references, size_t count, double *values) {
    for (size_t i = 0; i < count; i++) {
        if (references[i] >= COUNT) return ERROR;
        values[i] = spring->state.value[references[i]];
    }
    return OK;
}

int fmi2SetReal(Spring *spring, const unsigned *references, size_t count, const double *values) {
    for (size_t i = 0; i < count; i++) {
        if (references[i] >= COUNT) return ERROR;
        spring->state.value[references[i]] = values[i];
    }
    return OK;
}

/* Exact for a force that is held. */
int fmi2DoStep(Spring *spring, double time, double step, int is_final) {
    double *value = spring->state.value;
    double omega = sqrt(value[STIFFNESS] / value[MASS]);
    double rest = (value[FORCE] + value[PRELOAD]) / value[STIFFNESS];
    double x = value[POSITION] - rest, v = value[VELOCITY];
    value[POSITION] = rest + x * cos(omega * step) + v / omega * sin(omega * step);
    value[VELOCITY] = v * cos(omega * step) - x * omega * sin(omega * step);
    return OK;
}

int fmi2DeSerializeFMUstate(Spring *spring, const void *bytes, size_t size, State **state) {
    if (size != sizeof(State) || !(*state = malloc(size))) return ERROR;
    memcpy(*state, bytes, size);
    return OK;
}

int fmi2SerializeFMUstate(Spring *spring, const State *state, void *bytes, size_t size) {
    if (size != sizeof(State)) return ERROR;
    memcpy(bytes, state, size);
    return OK;
}

int fmi2SerializedFMUstateSize(Spring *spring, const State *state, size_t *size) {
    *size = sizeof(State);
    return OK;
}

int fmi2GetFMUstate(Spring *spring, State **state) {
    if (!*state && !(*state = malloc(sizeof(State)))) return ERROR;
    **state = spring->state;
    return OK;
}

int fmi2SetFMUstate(Spring *spring, const State *state) {
    spring->state = *state;
    return OK;
}

int fmi2FreeFMUstate(Spring *spring, State **state) {
    free(*state);
    *state = NULL;
    return OK;
}
