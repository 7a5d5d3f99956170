/* A pool of POSIX threads, which any caller may borrow for one task.

   OpenMP would do the same, but its runtime obeys OMP_PROC_BIND by pinning the whole process to one core
   before the cores are counted, and hangs after a fork if any library has used it. */
#ifndef LTRC_HELPERS_H
#define LTRC_HELPERS_H

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>

#include "machine.h"

typedef void (*ltrc_work)(void *context, int worker);

enum { LTRC_IDLE, LTRC_OFFERED, LTRC_WORKING };
/* Tasks often follow one another closely, so a helper looks this often for the next before it sleeps. */
enum { LTRC_LOOKS = 200 };

typedef struct ltrc_helper {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int state, worker;
    ltrc_work work;
    void *context;
    struct ltrc_helper *next;
} ltrc_helper;

static pthread_mutex_t ltrc_pool_lock = PTHREAD_MUTEX_INITIALIZER;
static ltrc_helper *ltrc_pool;

static void ltrc_set_state(ltrc_helper *helper, int state) {
    pthread_mutex_lock(&helper->lock);
    ltrc_store(&helper->state, state);
    pthread_mutex_unlock(&helper->lock);
    pthread_cond_broadcast(&helper->changed);
}

static void *ltrc_serve(void *self) {
    ltrc_helper *helper = self;
    for (;;) {
        for (int look = 0; look < LTRC_LOOKS && ltrc_load(&helper->state) != LTRC_OFFERED; look++)
            sched_yield();
        pthread_mutex_lock(&helper->lock);
        while (helper->state != LTRC_OFFERED) pthread_cond_wait(&helper->changed, &helper->lock);
        ltrc_store(&helper->state, LTRC_WORKING);
        pthread_mutex_unlock(&helper->lock);
        helper->work(helper->context, helper->worker);
        ltrc_set_state(helper, LTRC_IDLE);
    }
    return NULL;
}

/* An idle helper or a new one, or NULL if the system allows no more threads. */
static ltrc_helper *ltrc_borrow(void) {
    pthread_mutex_lock(&ltrc_pool_lock);
    ltrc_helper *helper = ltrc_pool;
    if (helper) ltrc_pool = helper->next;
    pthread_mutex_unlock(&ltrc_pool_lock);
    if (helper || !(helper = calloc(1, sizeof(ltrc_helper) + 64))) return helper;
    pthread_mutex_init(&helper->lock, NULL);
    pthread_cond_init(&helper->changed, NULL);
    /* The new thread inherits this mask, so signals from outside go to Python's threads. */
    sigset_t outside, before;
    pthread_t thread;
    sigfillset(&outside);
    sigdelset(&outside, SIGSEGV);
    sigdelset(&outside, SIGBUS);
    pthread_sigmask(SIG_SETMASK, &outside, &before);
    int failed = pthread_create(&thread, NULL, ltrc_serve, helper);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (failed) {
        free(helper);
        return NULL;
    }
    pthread_detach(thread);
    return helper;
}

/* Waits for the helper's part. If it has not begun, as on a crowded machine, the caller does it instead. */
static void ltrc_give_back(ltrc_helper *helper) {
    pthread_mutex_lock(&helper->lock);
    int unbegun = helper->state == LTRC_OFFERED;
    while (helper->state == LTRC_WORKING) pthread_cond_wait(&helper->changed, &helper->lock);
    ltrc_store(&helper->state, LTRC_IDLE);
    pthread_mutex_unlock(&helper->lock);
    if (unbegun) helper->work(helper->context, helper->worker);
    pthread_mutex_lock(&ltrc_pool_lock);
    helper->next = ltrc_pool;
    ltrc_pool = helper;
    pthread_mutex_unlock(&ltrc_pool_lock);
}

/* Calls `work` once for each worker from 0 to `count` - 1, and for 0 on the calling thread. The pool is a
   stack, so a worker's number meets the same thread again, and with it the memory that it touched first. */
static void ltrc_share_out(ltrc_work work, void *context, int count) {
    ltrc_helper *borrowed = NULL, *helper;
    int worker = 1;
    for (; worker < count && (helper = ltrc_borrow()); worker++) {
        helper->work = work, helper->context = context, helper->worker = worker;
        helper->next = borrowed, borrowed = helper;
        ltrc_set_state(helper, LTRC_OFFERED);
    }
    work(context, 0);
    for (; worker < count; worker++) work(context, worker);
    while ((helper = borrowed)) {
        borrowed = helper->next;
        ltrc_give_back(helper);
    }
}

/* A forked child has none of its parent's threads. */
static void ltrc_forget_pool(void) {
    pthread_mutex_init(&ltrc_pool_lock, NULL);
    ltrc_pool = NULL;
}

static int ltrc_prepare_for_forks(void) { return pthread_atfork(NULL, NULL, ltrc_forget_pool); }

#endif
