package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tacitsql/tacit/engine"
	"github.com/tacitsql/tacit/server"
)

type serveFlags struct {
	engine           *engineFlags
	server           server.Config
	listen, socket   string
	init             []string
	maxConnections   uint
	certificate, key string
	findings         string
}

func newServeCommand(engine *engineFlags) *cobra.Command {
	flags := serveFlags{engine: engine}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve MySQL clients",
		Long: `Serve speaks the MySQL protocol until it gets SIGINT or SIGTERM. It prints each address once it is ready.

It starts with an empty database named test and the user root, with no password. Nothing is saved.`,
		Example: `  tacit serve
  tacit serve --listen 127.0.0.1:0 --init schema.sql --init seed.sql
  tacit serve --socket /tmp/tacit.sock --findings findings.jsonl
  TACIT_PASSWORD=secret tacit serve --listen 0.0.0.0:3306 --tls-cert cert.pem --tls-key key.pem`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("serve takes no arguments: to load a script, write --init %s", args[0])
			}
			return nil
		},
		RunE: func(command *cobra.Command, _ []string) error { return flags.run(command) },
	}
	set := command.Flags()
	set.StringVar(&flags.listen, "listen", "127.0.0.1:3306", "listen on `HOST:PORT`; port 0 picks a free one")
	set.StringVar(&flags.socket, "socket", "", "listen on the Unix socket at `PATH`, and on a port only if --listen is given")
	set.StringArrayVar(&flags.init, "init", nil, "run the SQL `FILE` before serving (repeatable)")
	set.StringVar(&flags.server.User, "user", "", "the user's `NAME` (default $TACIT_USER, or root)")
	set.StringVar(&flags.server.Password, "password", "", "the user's `PASSWORD` (default $TACIT_PASSWORD, or none)")
	set.StringVar(&flags.certificate, "tls-cert", "", "offer TLS with the certificate in this PEM `FILE`")
	set.StringVar(&flags.key, "tls-key", "", "the PEM `FILE` with the certificate's key")
	set.BoolVar(&flags.server.RequireTLS, "require-tls", false, "refuse TCP clients that do not use TLS")
	set.BoolVar(&flags.server.AllowRemoteWithoutPassword, "allow-remote-without-password", false, "listen beyond loopback even with no password")
	set.UintVar(&flags.maxConnections, "max-connections", 0, "refuse more than `N` connections at once")
	set.StringVar(&flags.findings, "findings", "", "append each distinct finding to `FILE` as a line of JSON; - is standard error")
	command.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	return command
}

func (f *serveFlags) run(command *cobra.Command) error {
	ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	config, err := f.config(command)
	if err != nil {
		return err
	}
	options := f.engine.options()
	if f.maxConnections > 0 {
		options.Globals["max_connections"] = fmt.Sprint(f.maxConnections)
	}
	if f.findings != "" {
		log, err := openFindingLog(f.findings, command.ErrOrStderr())
		if err != nil {
			return err
		}
		defer log.close()
		options.OnFinding = log.add
	}
	e, err := engine.New(options)
	if err != nil {
		return err
	}
	defer e.Close()
	for _, in := range fileInputs(f.init) {
		if err := initialize(ctx, e, command, in); err != nil {
			if ctx.Err() != nil {
				return nil
			}
			return err
		}
	}
	s := server.New(e, config)
	defer s.Close()
	addresses, err := f.startListening(s, command.Flags().Changed("listen"))
	if err != nil {
		return err
	}
	for _, address := range addresses {
		fmt.Fprintln(command.OutOrStdout(), "Listening on", address)
	}
	ballast := newBallast()
	<-ctx.Done()
	runtime.KeepAlive(ballast)
	return nil
}

// newBallast returns memory that is never touched. It spaces out garbage collections, which with a small database would
// take much of the server's time. Whoever tunes the collector through the environment gets none.
func newBallast() []byte {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return nil
	}
	return make([]byte, 8<<20)
}

func (f *serveFlags) config(command *cobra.Command) (server.Config, error) {
	config := f.server
	config.User = cmp.Or(config.User, os.Getenv("TACIT_USER"))
	if !command.Flags().Changed("password") {
		config.Password = os.Getenv("TACIT_PASSWORD")
	}
	switch {
	case f.certificate != "":
		certificate, err := tls.LoadX509KeyPair(f.certificate, f.key)
		if err != nil {
			return config, fmt.Errorf("cannot use %s and %s for TLS: %w", f.certificate, f.key, err)
		}
		config.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	case config.RequireTLS:
		return config, errors.New("--require-tls needs --tls-cert and --tls-key")
	}
	return config, nil
}

// initialize runs a script on a connection of its own. It prints warnings, and no results.
func initialize(ctx context.Context, e *engine.Engine, command *cobra.Command, in input) error {
	s, err := newSession(e, command)
	if err != nil {
		return err
	}
	defer s.close()
	s.printer.Out, s.printer.NoResults, s.printer.Terminal = s.stderr, true, true
	if err := s.runAll(ctx, []input{in}); err != nil {
		return err
	}
	if s.conn.Status().InTransaction {
		return fmt.Errorf("%s ends inside a transaction, whose changes would be lost: add COMMIT", in.label())
	}
	return nil
}

func (f *serveFlags) startListening(s *server.Server, portWanted bool) ([]net.Addr, error) {
	var addresses []net.Addr
	if f.socket == "" || portWanted {
		address, err := s.Listen("tcp", f.listen)
		switch {
		case errors.Is(err, syscall.EADDRINUSE):
			return nil, fmt.Errorf("%s is already in use: choose another port with --listen, or port 0 for any free one", f.listen)
		case errors.Is(err, server.ErrExposed):
			return nil, fmt.Errorf("other machines could reach %s with no password: set --password or TACIT_PASSWORD, "+
				"or pass --allow-remote-without-password", f.listen)
		case err != nil:
			return nil, fmt.Errorf("cannot listen on %q, which should be HOST:PORT: %w", f.listen, err)
		}
		addresses = append(addresses, address)
	}
	if f.socket != "" {
		address, err := s.Listen("unix", f.socket)
		if err != nil {
			return nil, fmt.Errorf("cannot listen on the socket %s: %w", f.socket, err)
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}
