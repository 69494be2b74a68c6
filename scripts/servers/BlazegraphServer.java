import com.bigdata.rdf.sail.webapp.BigdataRDFServletContextListener;
import com.bigdata.rdf.sail.webapp.MultiTenancyServlet;
import com.bigdata.rdf.sail.webapp.RESTServlet;
import java.net.InetSocketAddress;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.servlet.ServletContextHandler;

/** Mounts Blazegraph's servlets where its war file does. Arguments: a port and a property file. */
public class BlazegraphServer {
    public static void main(String[] arguments) throws Exception {
        var context = new ServletContextHandler();
        context.setContextPath("/blazegraph");
        context.setMaxFormContentSize(10 << 20); // as it ships
        context.setInitParameter("propertyFile", arguments[1]);
        context.setInitParameter("namespace", "kb");
        context.setInitParameter("create", "false");
        context.addEventListener(new BigdataRDFServletContextListener());
        context.addServlet(RESTServlet.class, "/sparql");
        context.addServlet(MultiTenancyServlet.class, "/namespace/*");

        var server = new Server(new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0])));
        server.setHandler(context);
        server.start();
        server.join();
    }
}
